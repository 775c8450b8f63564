"""Small pictures for a notebook, as SVG text. They need no extra."""

from html import escape

import numpy as np

from batten.arrays import Floats
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.plotting import style
from batten.plotting.outline import outline_of

_ROOM = np.array([280.0, 180.0])  # Pixels.
_MARGIN = 6
_MOST_MARKS = 40
_ISOMETRIC = np.array([[0.866, 0.25], [-0.5, 0.433], [0.0, 0.866]])


def thumbnail(curve: Curve | Feature) -> str:
    """A curve or a feature, true to scale. One in space is seen from above a corner."""
    line, marks, _, aspect, y_down = outline_of(curve)
    line, marks = (one @ _ISOMETRIC if one.shape[1] == 3 else one for one in (line, marks))
    both = np.vstack([line, marks])
    both = both[np.isfinite(both).all(axis=1)]
    low, high = (both.min(axis=0), both.max(axis=0)) if len(both) else np.zeros((2, 2))
    stretch = np.array([1.0, aspect or 1.0])
    shares = (high - low) * stretch / _ROOM
    shares = np.where(shares > 0, shares, 1.0) if not aspect else shares.max() or 1.0
    scale = stretch / shares
    width, height = (high - low) * scale + 2 * _MARGIN

    def on_page(points: Floats) -> Floats:
        x, y = ((points - low) * scale + _MARGIN).T
        return np.column_stack([x, y if y_down else height - y])

    dots = on_page(marks) if len(marks) <= _MOST_MARKS else ()
    circles = (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.2" fill="{style.ORANGE}"/>' for x, y in dots
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}">'
        f"<title>{escape(repr(curve))}</title>"
        f'<path d="{_path(on_page(line))}" fill="none" stroke="{style.BLUE}" stroke-width="1.5" '
        f'stroke-linejoin="round"/>{"".join(circles)}</svg>'
    )


def _path(vertices: Floats) -> str:
    """With no more vertices than can be seen, and the pen lifted at a row of NaN."""
    moved = np.diff(np.rint(2 * vertices), axis=0, prepend=np.nan).any(axis=1)
    vertices = vertices[moved]
    step, commands, down = 1 + len(vertices) // 3000, [], False
    for row, (x, y) in enumerate(vertices.tolist()):
        if x != x or y != y:
            down = False
        elif not down or row % step == 0 or row == len(vertices) - 1:
            commands.append(f"{'L' if down else 'M'}{x:.1f} {y:.1f}")
            down = True
    return "".join(commands)
