import runpy
from pathlib import Path

import ezdxf
import shapely


def test_the_cutter_follows_the_true_outline_in_few_moves(tmp_path):
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples/cutter.py"))
    example["main"](tmp_path / "cam.dxf")
    (moves,) = ezdxf.readfile(tmp_path / "cam.dxf").modelspace()
    assert moves.closed
    assert len(moves) < 200
    cut, truth = shapely.LinearRing(moves.get_points("xy")), shapely.LinearRing(example["cam"](999))
    assert shapely.hausdorff_distance(cut, truth) < example["SMOOTHING"]
