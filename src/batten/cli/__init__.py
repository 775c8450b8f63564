"""The command line: a thin front on `batten.jobs`.

A command's module imports the library inside its function, so that `--help` waits for none of it.
"""

import sys
from collections.abc import Sequence

from batten.cli.app import app
from batten.cli.reporting import exit_status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of the process, and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    return exit_status(lambda: app(words, prog_name="batten", standalone_mode=False))
