"""Features to G-code for a laser, a plotter or a router: each is one cut in x and y."""

import math
import re
import unicodedata
from collections.abc import Sequence
from numbers import Real
from typing import BinaryIO

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature
from batten.features.units import in_unit, millimetres
from batten.formats.cad.gcode.moves import INCHES, METRIC, ROUNDING_SHARE, Scale, moves
from batten.formats.common.options import WriteOptions
from batten.geometry.curve import Curve
from batten.geometry.planar.arcs import Arcs
from batten.geometry.planar.biarcs import approximate_arcs
from batten.geometry.planar.nesting import parents
from batten.geometry.planar.view import with_control
from batten.messages import option

DEFAULT_TOLERANCE = 0.002
"""In millimetres. GRBL itself follows an arc this closely."""
DEFAULT_FEED = 300.0
"""In millimetres a minute."""
REACH = 1e6
"""How far from the origin a cut may go, in millimetres."""
LONGEST_LINE = 79
"""GRBL's buffer holds 80 characters, with the line's end."""

_IMPERIAL = ("uin", "mil", "in", "ft", "us-ft", "yd", "mi")
_LONGEST_NAME = 50
# GRBL acts on ?, !, ~ and bytes above 127 even inside a comment, so only what is plain may pass.
_NOT_IN_COMMENTS = re.compile(r"[^A-Za-z0-9 .+-]+")


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    scale = _scale(features)
    feed = _feed(options.feed, scale)
    tool_on = _commands(options.tool_on, "tool_on", "M3")
    tool_off = _commands(options.tool_off, "tool_off", "M5")
    tolerance = DEFAULT_TOLERANCE / scale.millimetres
    if options.tolerance is not None:
        tolerance = options.tolerance * float(millimetres(features[0].unit)) / scale.millimetres
    curves, paths = [], []
    for number, feature in enumerate(features, 1):
        with naming(f"feature {number}"):
            curves.append(_from_above(in_unit(feature, scale.unit)))
            paths.append(_arcs(curves[-1], scale, tolerance * (1 - ROUNDING_SHARE)))
    if any(feature.points[:, 2:].any() for feature in features):
        warn("G-code is written in x and y, so z is left out")

    lines = [scale.code, "G17", "G90", "G94", *tool_off]
    for index in _cutting_order(curves):
        rapid, *cuts = moves(paths[index], scale, tolerance)
        # The tool's own commands may have set another feed.
        cuts[:1] = [f"{cut} F{feed}" for cut in cuts[:1]]
        lines += [_comment(index + 1, features[index].name), rapid, *tool_on, *cuts, *tool_off]
    if len(longest := max(lines, key=len)) > LONGEST_LINE:
        raise BattenError(
            f"the line {longest[:40]}... is past the limit of {LONGEST_LINE} characters; "
            f"give a larger {option('tolerance')}, or a smaller {option('feed', ...)}"
        )
    stream.write("\n".join([*lines, "M2", ""]).encode("ascii"))


def _scale(features: Sequence[Feature]) -> Scale:
    if any(feature.geographic for feature in features):
        raise BattenError("G-code needs lengths, and these are longitude and latitude")
    if not all(feature.unit for feature in features):
        raise BattenError(
            "G-code needs a physical unit, and the drawing has none; say what its numbers are, "
            f"with {option('units', 'mm')} or {option('units', 'in')}"
        )
    return INCHES if features[0].unit.split()[-1] in _IMPERIAL else METRIC


def _feed(feed: float | None, scale: Scale) -> str:
    if feed is None:
        feed = round(DEFAULT_FEED / scale.millimetres)
    if not (isinstance(feed, Real) and 0.001 <= feed < math.inf):
        raise BattenError(f"{option('feed', ...)} must be a positive speed; got {feed!r}")
    return f"{feed:.3f}".rstrip("0").rstrip(".")


def _commands(text: str | None, name: str, default: str) -> list[str]:
    r"""The user's own lines. A shell passes a line break more easily as the two characters \n."""
    if text is None:
        return [default]
    lines = [line.strip() for line in re.split(r"[\r\n]|\\n", str(text))]
    if not all(re.fullmatch(f"[ -~]{{0,{LONGEST_LINE}}}", line) for line in lines):
        raise BattenError(
            f"{option(name, ...)} must be lines of at most {LONGEST_LINE} plain ASCII characters; "
            f"got {text!r:.100}"
        )
    return [line for line in lines if line]


def _from_above(feature: Feature) -> Curve:
    """The curve or the polyline in x and y. It is closed if it ends where it starts."""
    if (curve := feature.curve) is None:
        points = _level(feature.points)
        meets = np.array_equal(points[0], points[-1])
        if (feature.closed and not meets) or len(points) == 1:
            points = np.concatenate([points, points[:1]])
        return Arcs(points, np.zeros(len(points) - 1)).curve(closed=feature.closed or meets)
    curve = with_control(curve, _level(curve.control_points))
    if np.array_equal(*curve(curve.domain)):
        return Curve(curve.knots, curve.control_points, curve.degree, curve.weights, closed=True)
    return curve


def _level(points: Floats) -> Floats:
    if points.shape[1] not in (2, 3):
        raise BattenError(f"G-code holds points of 2 coordinates; got {points.shape[1]}")
    rise = float(np.ptp(points[:, 2:], axis=0).sum())
    if rise > 1e-9 * np.ptp(points, axis=0).max() + 8 * ROUND_OFF * np.abs(points).max():
        raise BattenError(
            f"G-code is written for plane curves at one height, and z varies by {rise:.3g} here; "
            "use only x and y"
        )
    return points[:, :2]


def _arcs(curve: Curve, scale: Scale, tolerance: float) -> Arcs:
    if (reach := np.abs(curve.bounds).max() * scale.millimetres) > REACH:
        raise BattenError(
            f"it reaches {reach / 1000:.3g} m from the origin, past the limit of "
            f"{REACH / 1000:g} m; move the drawing, or check its unit"
        )
    if not np.ptp(curve.control_points, axis=0).any():
        raise BattenError("it has no length to cut: its points are all the same")
    return approximate_arcs(curve, tolerance)


def _cutting_order(curves: Sequence[Curve]) -> list[int]:
    """Each outline comes just after all that is inside it, since a part that is free may move.

    Open curves come after the closed ones beside them, whose outline they may be the pieces of.
    """
    inside: dict[int, list[int]] = {}
    above = parents(curves).tolist()
    for index in sorted(range(len(curves)), key=lambda index: not curves[index].closed):
        inside.setdefault(above[index], []).append(index)
    backwards, waiting = [], inside.pop(-1)
    while waiting:
        backwards.append(waiting.pop())
        waiting += inside.get(backwards[-1], ())
    return backwards[::-1]


def _comment(number: int, name: str) -> str:
    """It starts with batten's own word, since LinuxCNC acts on a comment that starts with MSG."""
    letters = unicodedata.normalize("NFKD", str(name)[:_LONGEST_NAME])
    plain = _NOT_IN_COMMENTS.sub("_", "".join(c for c in letters if not unicodedata.combining(c)))
    return f"(curve {number}{': ' * bool(plain)}{plain[:_LONGEST_NAME]})"
