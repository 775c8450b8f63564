"""The picture of the README and of arc-length.md."""

import os
from pathlib import Path

from batten.cli import main

ROOT = Path(__file__).parents[2]

if __name__ == "__main__":
    points, picture = ROOT / "examples/waypoints.csv", ROOT / "docs/images/resample.png"
    options = ["--step", "0.5", "-o", os.devnull, "--plot", str(picture)]
    raise SystemExit(main(["resample", str(points), *options]))
