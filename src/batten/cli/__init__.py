"""The command line: a thin front on `batten.jobs`.

A command's module imports the library inside its function, so that `--help` waits for none of it.
"""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of the process, and return its exit status."""
    if arguments is None:
        _spare_the_collector()
        _fill_closed_streams()
    try:
        from batten.cli.app import application
        from batten.cli.reporting import exit_status
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    return exit_status(
        lambda: application(words[0])(words, prog_name="batten", standalone_mode=False)
    )


def _spare_the_collector() -> None:
    """Much of a short run would go on searching the imported modules for garbage."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _fill_closed_streams() -> None:
    """Python makes `None` of a standard stream that the caller has closed."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode, encoding="utf-8"))
