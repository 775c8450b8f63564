"""The route is chosen once in a process, so most of these tests start one."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from batten.kernels.runtime.route import EXTENSION

ROOT = Path(__file__).parents[2]

needs_extension = pytest.mark.skipif(not find_spec(EXTENSION), reason="needs the built wheel")


def python(code, cwd=ROOT, *, fails=False, launcher=(), **settings):
    """What the code prints, or its errors if it `fails`."""
    command, settings = [*launcher, sys.executable, "-c", code], os.environ | settings
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=settings)
    assert bool(done.returncode) == fails, done.stderr
    return done.stderr if fails else done.stdout.strip()


def results_by(route, folder, **options):
    """The results of `sample_jobs` in a process that is told a route, and the route it took."""
    path = folder / f"{route}.npz"
    code = f"from tests.kernels.sample_jobs import save; save({str(path)!r})"
    taken = python(code, BATTEN_KERNELS=route, **options)
    with np.load(path) as results:
        return dict(results), taken
