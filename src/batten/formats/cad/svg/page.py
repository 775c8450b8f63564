"""The outermost element of an SVG, which says how large a user unit is, and where."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.units import MILLIMETRES, millimetres, unit_of_length
from batten.formats.cad.svg.values import length, physical_unit, view_box

_SIDES = ("width", "height")
_OWN_UNITS = ("mm", "cm", "in", "pt", "pc")
_SAME_SCALE = 1e-4  # A page's size and its view box are each rounded.


@dataclass(frozen=True, eq=False)
class Page:
    """What is kept of it, for the features that came from it.

    Attributes:
        attributes: Those that size it, as they were written.
        box: The x, y, width and height that it shows, in user units, if it has a size.
        unit: The physical length of a user unit along x; empty if the page gives none.
        stretch: How many times longer a user unit is along y.
    """

    y_down: ClassVar[bool] = True

    attributes: dict[str, str]
    box: Floats | None = None
    unit: str = ""
    stretch: float = 1.0

    @staticmethod
    def of(values: Mapping[str, str]) -> Page:
        """A size in pixels is not physical: programs take them for 1/72, 1/90 or 1/96 inch."""
        names = (*_SIDES, "viewBox", "preserveAspectRatio")
        attributes = {name: values[name] for name in names if name in values}
        sizes, box = _sizes(values), view_box(values)
        named = next(filter(None, (physical_unit(values[side]) for side in sizes)), "")
        if box is None:
            whole = np.array([0.0, 0.0, *sizes.values()]) if len(sizes) == 2 else None
            return Page(attributes, whole, "px" if named else "")
        if not named:
            return Page(attributes, np.array(box))
        scales = [size * MILLIMETRES["px"] / box[2 + _SIDES.index(s)] for s, size in sizes.items()]
        if not all(0 < scale < math.inf for scale in scales):
            return Page(attributes, np.array(box))
        fitting, stretch = values.get("preserveAspectRatio", ""), scales[-1] / scales[0]
        if "none" in fitting and abs(stretch - 1) > _SAME_SCALE:
            return Page(attributes, np.array(box), unit_of_length(scales[0], named), stretch)
        scale = max(scales) if "slice" in fitting else min(scales)
        return Page(attributes, np.array(box), unit_of_length(scale, named))

    def attributes_in(self, unit: str) -> dict[str, str] | None:
        """Those of the same page for numbers that are now in this unit, if it has a size."""
        if not unit or (unit == self.unit and self.stretch == 1):
            return self.attributes
        if self.box is None:
            return None
        scale = float(millimetres(self.unit or unit) / millimetres(unit))
        return sized(self.box * scale * [1, self.stretch, 1, self.stretch], unit)


def sized(box: Floats, unit: str) -> dict[str, str]:
    """The attributes of a page that shows a box at its true size, if that has a unit."""
    shown = unit if unit in _OWN_UNITS else "mm"
    scale = float(millimetres(unit) / millimetres(shown)) if unit else 1.0
    texts = [f"{value * scale:z.15g}{shown}" if unit else as_text([value]) for value in box]
    # Browsers ignore x and y here. Readers that apply them keep the numbers unshifted.
    names = ("x", "y", *_SIDES) if unit else ("x", "y")
    return dict(zip(names, texts, strict=False)) | {"viewBox": as_text(box)}


def as_text(numbers: Iterable[float]) -> str:
    return " ".join(repr(float(number) + 0.0).removesuffix(".0") for number in numbers)


def _sizes(values: Mapping[str, str]) -> dict[str, float]:
    """The width and the height in pixels, where they do not depend on a window or a font."""
    sizes = {}
    for side in _SIDES:
        with suppress(BattenError):
            if (size := length(values, side, (0.0, 0.0))) > 0:
                sizes[side] = size
    return sizes
