"""Draws the pictures of measures.md."""

from pathlib import Path

import batten
from batten.plotting.comparison import VIEWS, comparison_figure
from batten.plotting.style import save_figure

IMAGES = Path(__file__).parents[1] / "images"

if __name__ == "__main__":
    comparison = batten.compare(batten.example("haron-2"), methods=["uniform", "chord", "fair"])
    for view in VIEWS:
        save_figure(comparison_figure(comparison, view), IMAGES / f"measures-{view}.png")
