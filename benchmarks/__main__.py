"""Runs the benchmark's parts and prints their tables."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name

from rich.console import Console

from batten.kernels.runtime.route import describe_kernels
from batten.kernels.runtime.threads import thread_count
from benchmarks import jobs, process

DATA = Path(os.environ["BATTEN_TEST_DATA"]) if os.environ.get("BATTEN_TEST_DATA") else None

PARTS = {
    "jobs": "jobs:report",
    "peers": "jobs:report_peers",
    "calls": "scaling:report_calls",
    "growth": "scaling:report_growth",
    "process": "process:report",
    "csv": "text_tables:report",
    "streaming": "streaming:report",
    "shape": "shape:report",
    "smoothing": "smoothing:report",
    "cutting": "cutting:report",
    "motion": "motion:report",
}
"""Each is a function that takes the folder of real files, or None, and returns what to print."""

_NEED_DATA = {"smoothing", "shape", "project", "script"}
_ROWS = {"jobs": [*jobs.RACES, "project"], "process": list(process.ROWS)}


def main():
    known = [*PARTS, *(row for rows in _ROWS.values() for row in rows)]
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    names = parser.parse_args().names or list(PARTS)
    for unknown in set(names) - set(known):
        parser.error(f"there is no part or job {unknown!r}; there are {', '.join(known)}")
    console = Console(width=140, highlight=False)
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    console.print(f"Python {platform.python_version()}, {versions}")
    console.print(f"batten's kernels: {describe_kernels()}, on {thread_count()} threads")
    if DATA is None:
        console.print("BATTEN_TEST_DATA is not set, so the rows on real files are left out.")
        names = [name for name in names if name not in _NEED_DATA]
    for part, home in PARTS.items():
        rows = [row for row in _ROWS.get(part, ()) if row in names]
        if part in names or rows:
            report = resolve_name(f"benchmarks.{home}")
            console.print(report(DATA) if part in names else report(DATA, rows))


if __name__ == "__main__":
    main()
