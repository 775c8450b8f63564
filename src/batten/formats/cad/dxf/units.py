"""A drawing's unit, which its header gives by a number in $INSUNITS."""

from batten.errors import warn
from batten.features.units import millimetres
from batten.messages import option

_UNITS = {
    **dict(enumerate(("in", "ft", "mi", "mm", "cm", "m", "km", "uin", "mil", "yd"), 1)),
    11: "0.1 nm",
    12: "nm",
    13: "um",
    14: "dm",
    15: "10 m",
    16: "100 m",
    17: "1e6 km",
    18: "149597870.7 km",
    19: "9460730472580.8 km",
    20: "30856775814913.67 km",
    21: "us-ft",
    22: f"{1 / 12} us-ft",
    23: "3 us-ft",
    24: "5280 us-ft",
}
_CODES = {millimetres(unit): code for code, unit in _UNITS.items()}


def unit_of(code: int) -> str:
    return _UNITS.get(code, "")


def code_of(unit: str) -> int:
    """0 is no unit, and stands for one that DXF has no number for."""
    code = _CODES.get(millimetres(unit), 0) if unit else 0
    if unit and not code:
        warn(
            f"DXF cannot state the drawing's unit ({unit}), so the numbers have no size; "
            f"{option('units', 'mm')} gives millimetres"
        )
    return code
