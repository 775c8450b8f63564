import subprocess
import sys

import pytest

import batten
from batten.examples import EXAMPLES


def test_the_sets_have_the_papers_points():
    assert [len(batten.example(name)) for name in EXAMPLES[:5]] == [10, 7, 8, 14, 6]
    assert batten.example("haron-3")[[0, 4]].tolist() == [[0, 9], [1, 0]]
    assert batten.example("haron-6")[0].tolist() == [-64.9885, -3.47e-15]


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(batten.BattenError, match=r"'haron-1'.*got 'haron-7'"):
        batten.example("haron-7")


def test_an_example_does_not_wait_for_the_compiler():
    script = "import sys, batten; batten.example('haron-1'); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
