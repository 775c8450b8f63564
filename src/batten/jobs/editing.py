"""Exact edits of the curves of a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import batten
from batten.errors import BattenError, check_choice, warn
from batten.features.deriving import with_points
from batten.features.feature import Feature
from batten.features.space import Space
from batten.geometry.curve import Curve
from batten.geometry.edit.cutting import MAX_PIECES
from batten.inputs import as_positive, as_whole
from batten.jobs.fitting import fit_features
from batten.jobs.labels import naming_line
from batten.jobs.recipe import Recipe
from batten.messages import option

_BLEND_ORDERS = {"G1": 1, "G2": 2}


@dataclass(frozen=True)
class Edits:
    """What to do, in the order of these fields. What cannot be meant is refused.

    Attributes:
        join: Make one curve of all, which must touch to within `gap`.
        blend: Make one curve of all, with a "G1" or "G2" bridge from each to the next.
        loop: With either, go on from the last to the first.
        by_length: What `trim`, `extend`, `split` and `subdivide` measure is length.
    """

    join: bool = False
    blend: str | None = None
    gap: float | None = None
    loop: bool = False
    trim: tuple[float, ...] | None = None
    extend: tuple[float, ...] | None = None
    reverse: bool = False
    split: tuple[float, ...] | None = None
    subdivide: int | None = None
    by_length: bool = False

    def __post_init__(self) -> None:
        self._check_combination()
        for flag, pair in (option("trim"), self.trim), (option("extend"), self.extend):
            if pair is not None and len(pair) != 2:
                raise BattenError(f"{flag} takes two numbers, such as 0,0.5")
        if self.extend is not None and min(self.extend) < 0:
            raise BattenError(
                f"{option('extend')} takes 0 or more at each end; to shorten a curve, use "
                f"{option('trim')}"
            )
        if self.subdivide is not None:
            as_whole(self.subdivide, option("subdivide"), 1, MAX_PIECES)
        if self.blend is not None:
            check_choice(option("blend"), self.blend, _BLEND_ORDERS)
        if self.gap is not None:
            as_positive(self.gap, option("gap"))

    @property
    def combines(self) -> bool:
        return self.join or self.blend is not None

    def _check_combination(self) -> None:
        measures = [self.trim, self.extend, self.split, self.subdivide].count(None) < 4
        if not (measures or self.combines or self.reverse):
            raise BattenError(
                f"give one or more of {option('reverse')}, {option('trim')}, {option('extend')}, "
                f"{option('split')}, {option('subdivide')}, {option('join')} "
                f"and {option('blend')}"
            )
        if self.by_length and not measures:
            raise BattenError(
                f"{option('by_length')} goes with {option('trim')}, {option('extend')}, "
                f"{option('split')} or {option('subdivide')}"
            )
        if self.join and self.blend is not None:
            raise BattenError(
                f"give {option('join')} for curves that touch, or {option('blend')} for those that "
                "do not"
            )
        if self.split is not None and self.subdivide is not None:
            raise BattenError(f"give either {option('split')} or {option('subdivide')}")
        if self.gap is not None and not self.join:
            raise BattenError(f"{option('gap')} goes with {option('join')}")
        if self.loop and not self.combines:
            raise BattenError(f"{option('loop')} goes with {option('join')} or {option('blend')}")


def edit_features(features: Sequence[Feature], recipe: Recipe, edits: Edits) -> Iterator[Feature]:
    """The edited curves. They have no columns, since their points are no longer the rows."""
    lines = list(fit_features(features, recipe))
    if names := dict.fromkeys(name for line in lines for name in line.columns):
        warn(f"an edited curve has no columns, so these are left out: {', '.join(names)}")
    if edits.combines:
        whole = _combined([recipe.curve(line) for line in lines], _common_space(lines), edits)
        lines = [replace(lines[0], curve=whole, source=None)]
    for index, line in enumerate(lines):
        with naming_line(lines, index):
            pieces = _edited(recipe.curve(line), line.space, edits)
        for number, piece in enumerate(pieces, 1):
            name = f"{line.name} {number}" if line.name and len(pieces) > 1 else line.name
            # Only a line that is still one line, or still a ring, fits its place in its file.
            fits = len(pieces) == 1 and piece.closed == line.closed
            yield _with_curve(replace(line, name=name, source=line.source if fits else None), piece)


def _common_space(lines: Sequence[Feature]) -> Space:
    if len({line.space for line in lines}) > 1:
        raise BattenError("curves on the ground and curves in a plane cannot be made one")
    return lines[0].space


def _combined(curves: list[Curve], space: Space, edits: Edits) -> Curve:
    if len(curves) == 1 and not edits.loop:
        raise BattenError(
            f"there is only one curve; name more files, or close it with {option('loop')}"
        )
    if edits.blend is None:
        return batten.join(curves, tolerance=edits.gap, closed=edits.loop)
    parts = []
    for number, curve in enumerate(curves, 1):
        parts.append(curve)
        if number < len(curves) or edits.loop:
            following = curves[number % len(curves)]
            bridge = batten.blend(curve, following, order=_BLEND_ORDERS[edits.blend])
            parts.append(space.drape(bridge))
    return batten.join(parts, closed=edits.loop)


def _edited(curve: Curve, space: Space, edits: Edits) -> list[Curve]:
    by = "length" if edits.by_length else "parameter"
    if edits.trim is not None:
        curve = curve.trim(*edits.trim, by=by)
    if edits.extend is not None:
        curve = space.drape(curve.extend(*edits.extend, by=by))
    if edits.reverse:
        curve = curve.reverse()
    if edits.split is not None:
        return curve.split(edits.split, by=by)
    return [curve] if edits.subdivide is None else curve.subdivide(edits.subdivide, by=by)


def _with_curve(feature: Feature, curve: Curve) -> Feature:
    breaks = curve.breakpoints
    line = with_points(feature, curve(breaks).reshape(len(breaks), -1), closed=curve.closed)
    return replace(line, curve=curve, time_column="")
