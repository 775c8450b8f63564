"""Runs the benchmark's parts and prints their tables."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path

from rich.console import Console

from batten.kernels.runtime.threads import thread_count
from benchmarks.jobs import jobs_table
from benchmarks.process import process_table
from benchmarks.scaling import calls_table, growth_table
from benchmarks.shape import shape_table
from benchmarks.streaming import streaming_table

DATA = Path(os.environ["BATTEN_TEST_DATA"]) if os.environ.get("BATTEN_TEST_DATA") else None
PARTS = {
    "jobs": lambda: jobs_table(DATA),
    "calls": calls_table,
    "growth": growth_table,
    "process": process_table,
    "streaming": streaming_table,
    "shape": lambda: shape_table(DATA) if DATA else "The shape table needs real files.",
}


def main():
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or PARTS
    for unknown in set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown!r}")
    console = Console(width=120, highlight=False)
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    console.print(f"Python {platform.python_version()}, {versions}, {thread_count()} threads")
    if DATA is None:
        console.print("BATTEN_TEST_DATA is not set, so the rows on real files are left out.")
    for part in parts:
        console.print(PARTS[part]())


if __name__ == "__main__":
    main()
