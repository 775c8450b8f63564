"""The command line: a thin front on `batten.jobs`.

A command's module imports the library inside its function, so that `--help` waits for none of it.
"""

import atexit
import gc
import sys
from collections.abc import Sequence

from batten.cli.app import app
from batten.cli.reporting import exit_status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of the process, and return its exit status."""
    if arguments is None:
        _spare_the_collector()
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    return exit_status(lambda: app(words, prog_name="batten", standalone_mode=False))


def _spare_the_collector() -> None:
    """A third of a short run would go on searching Numba's modules for garbage, most at exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
