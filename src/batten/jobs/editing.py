"""Edits of the curves of a file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import batten
from batten.errors import BattenError, check_choice, warn
from batten.features.deriving import with_curve
from batten.features.feature import Feature
from batten.features.space import Space
from batten.features.units import in_one_unit
from batten.geometry.curve import Curve
from batten.geometry.edit.cutting import MAX_PIECES
from batten.geometry.planar.chaining import chains
from batten.geometry.planar.offset.offsetting import JOINS
from batten.inputs import as_number, as_positive, as_whole
from batten.jobs.fitting import fit_features
from batten.jobs.labels import label, listed, naming_line
from batten.jobs.offsetting import Offset
from batten.jobs.recipe import Recipe
from batten.kernels.numerics.polynomials import MAX_DEGREE
from batten.messages import option

_BLEND_ORDERS = {"G1": 1, "G2": 2}

_MEASURED = "trim", "extend", "split", "subdivide"
_EDITS = (
    "reverse",
    *_MEASURED,
    "join",
    "blend",
    "chain",
    "offset",
    "grow",
    "elevate",
    "insert_knots",
)
_RIVALS = ("split", "subdivide"), ("offset", "grow"), ("chain", "join"), ("chain", "blend")
_PARTNERS = {
    "by_length": _MEASURED,
    "gap": ("join", "chain"),
    "loop": ("join", "blend"),
    "offset_join": ("offset", "grow"),
    "offset_tolerance": ("offset", "grow"),
}


@dataclass(frozen=True)
class Edits:
    """What to do, in the order of these fields. What cannot be meant is refused.

    Attributes:
        chain: Join the curves whose ends are within `gap`, in any order and direction.
        join: Make one curve of all, which must touch to within `gap`.
        blend: Make one curve of all, with a "G1" or "G2" bridge from each to the next.
        loop: With either, go on from the last to the first.
        offset: Move each curve so far to its left.
        grow: Move closed outlines so far outwards, and their holes inwards.
        offset_join: With either, the way round a corner.
        offset_tolerance: With either, how far the result may be from the true offset.
        by_length: What `trim`, `extend`, `split` and `subdivide` measure is length.
    """

    chain: bool = False
    join: bool = False
    blend: str | None = None
    gap: float | None = None
    loop: bool = False
    trim: tuple[float, ...] | None = None
    extend: tuple[float, ...] | None = None
    reverse: bool = False
    offset: float | None = None
    grow: float | None = None
    offset_join: str | None = None
    offset_tolerance: float | None = None
    elevate: int | None = None
    insert_knots: tuple[float, ...] | None = None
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
        if self.offset_join is not None:
            check_choice(option("offset_join"), self.offset_join, JOINS)
        if self.elevate is not None:
            as_whole(self.elevate, option("elevate"), 1, MAX_DEGREE)
        for check, names in (
            (as_positive, ("gap", "offset_tolerance")),
            (as_number, ("offset", "grow")),
        ):
            for name in filter(self._has, names):
                check(getattr(self, name), option(name))

    @property
    def by(self) -> str:
        return "length" if self.by_length else "parameter"

    @property
    def combines(self) -> bool:
        return self.join or self.blend is not None

    @property
    def sideways(self) -> Offset | None:
        distance = self.grow if self.offset is None else self.offset
        join = self.offset_join or JOINS[0]
        return None if distance is None else Offset(distance, join, self.offset_tolerance)

    def _has(self, name: str) -> bool:
        return getattr(self, name) is not None and getattr(self, name) is not False

    def _check_combination(self) -> None:
        if not any(map(self._has, _EDITS)):
            raise BattenError(f"give one or more of {_options(_EDITS, 'and')}")
        if self.join and self.blend is not None:
            raise BattenError(
                f"give {option('join')} for curves that touch, or {option('blend')} for those that "
                "do not"
            )
        for rivals in _RIVALS:
            if all(map(self._has, rivals)):
                raise BattenError(f"give either {_options(rivals, 'or')}")
        for name, partners in _PARTNERS.items():
            if self._has(name) and not any(map(self._has, partners)):
                raise BattenError(f"{option(name)} goes with {_options(partners, 'or')}")


def _options(names: Sequence[str], word: str) -> str:
    return f"{', '.join(map(option, names[:-1]))} {word} {option(names[-1])}"


def edit_features(features: Sequence[Feature], recipe: Recipe, edits: Edits) -> Iterator[Feature]:
    """The edited curves. They have no columns, since their points are no longer the rows."""
    lines = list(fit_features(features, recipe))
    if names := dict.fromkeys(name for line in lines for name in line.columns):
        warn(f"an edited curve has no columns, so these are left out: {', '.join(names)}")
    if edits.chain or edits.combines or edits.sideways:
        lines = in_one_unit(lines)
    if edits.chain:
        _common_space(lines)
        found = chains([recipe.curve(line) for line in lines], edits.gap)
        lines = [_made_from(lines[rows[0]], curve, len(rows) == 1) for curve, rows in found]
    if edits.combines:
        whole = _combined([recipe.curve(line) for line in lines], _common_space(lines), edits)
        lines = [_made_from(lines[0], whole, False)]

    def each(edit: Callable[[Curve, Space], list[Curve]]) -> Iterator[list[Curve]]:
        for index, line in enumerate(lines):
            with naming_line(lines, index):
                yield edit(recipe.curve(line), line.space)

    lines = _replaced(lines, each(lambda curve, space: [_reshaped(curve, space, edits)]))
    if sideways := edits.sideways:

        def named(rows: Iterable[int]) -> str:
            return listed([label(lines, row) for row in rows])

        if edits.grow is None:
            moved = list(each(sideways.beside))
        else:
            moved = sideways.around([*map(recipe.curve, lines)], _common_space(lines), named)
        _note_losses(moved, edits.grow is not None, named)
        lines = _replaced(lines, moved)
    yield from _replaced(lines, each(lambda curve, _: _divided(curve, edits)))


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


def _reshaped(curve: Curve, space: Space, edits: Edits) -> Curve:
    if edits.trim is not None:
        curve = curve.trim(*edits.trim, by=edits.by)
    if edits.extend is not None:
        curve = space.drape(curve.extend(*edits.extend, by=edits.by))
    return curve.reverse() if edits.reverse else curve


def _divided(curve: Curve, edits: Edits) -> list[Curve]:
    if edits.elevate is not None:
        curve = curve.elevate(edits.elevate)
    if edits.insert_knots is not None:
        curve = curve.insert_knots(edits.insert_knots)
    if edits.split is not None:
        return curve.split(edits.split, by=edits.by)
    return [curve] if edits.subdivide is None else curve.subdivide(edits.subdivide, by=edits.by)


def _note_losses(moved: list[list[Curve]], grows: bool, named: Callable[[list[int]], str]) -> None:
    if not any(moved):
        raise BattenError(
            "nothing is left: the curves are narrower than twice the distance; "
            f"take a smaller {option('grow' if grows else 'offset')}, or the other sign"
        )
    if lost := [row for row, curves in enumerate(moved) if not curves]:
        warn(f"too narrow for that distance{', or merged with others' * grows}: {named(lost)}")


def _replaced(lines: Sequence[Feature], results: Iterable[list[Curve]]) -> list[Feature]:
    """A line for each of the curves that each line has become."""
    made = []
    for line, curves in zip(lines, results, strict=True):
        for number, curve in enumerate(curves, 1):
            name = f"{line.name} {number}" if line.name and len(curves) > 1 else line.name
            made.append(_made_from(replace(line, name=name), curve, len(curves) == 1))
    return made


def _made_from(line: Feature, curve: Curve, alone: bool) -> Feature:
    # Only a line that is still one line, or still a ring, fits its place in its file. A page is
    # no such place: it holds whatever is drawn on it.
    fits = line.y_down or (alone and curve.closed == line.closed)
    return with_curve(replace(line, source=line.source if fits else None), curve)
