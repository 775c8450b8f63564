import csv
import io
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from batten.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@dataclass
class Run:
    status: int
    out: str
    err: list[str]

    @property
    def cells(self):
        """The CSV on standard output, as text by column."""
        assert self.status == 0, self.err
        header, *rows = csv.reader(io.StringIO(self.out))
        return dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))

    def numbers(self, *names):
        cells = self.cells
        return np.array([cells[name] for name in names], dtype=float).T.squeeze()

    def fails(self, status, cause):
        """With one line on standard error, and nothing on standard output."""
        assert (self.status, self.out, len(self.err)) == (status, "", 1), self
        assert self.err[0].startswith("error: ")
        assert cause in self.err[0]


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in a folder that holds only `waypoints.csv`."""
    shutil.copy(EXAMPLES / "waypoints.csv", tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(line, *paths):
        status = main([*shlex.split(line), *map(str, paths)])
        out, err = capsys.readouterr()
        return Run(status, out, err.splitlines())

    return run
