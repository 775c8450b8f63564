import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

import batten

collect_ignore = [] if find_spec("numba") else ["with_numba"]


@pytest.fixture
def own_copy(tmp_path, monkeypatch):
    """A folder with a copy of the package, which has no cache yet."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(batten.__file__).parent, tmp_path / "batten", ignore=ignore)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.delenv("BATTEN_KERNELS", raising=False)
    return tmp_path
