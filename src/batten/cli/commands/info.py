"""`batten info`."""

import json
import math
from typing import Any

from batten.cli.options.building import Building, load
from batten.cli.options.declaring import AsJson, File
from batten.cli.options.reading import Reading
from batten.cli.progress import collected
from batten.cli.reporting import printable, show

Facts = dict[str, Any]

_MOST_ROWS = 30
_NAME_WIDTH = 28
_TABLED = ("points", "closed", "length", "strain", "max_curvature", "corners", "crossings", "loops")


def info(
    file: File = None, *, as_json: AsJson = False, building: Building, reading: Reading
) -> None:
    """Show each curve's length, area, bounds and measures of shape."""
    from batten.jobs.describing import describe_features

    features, recipe = load(file, reading, building)
    curves = collected(describe_features(features, recipe), len(features), "Measuring")
    total = math.fsum(facts["length"] for facts in curves)
    if as_json:
        # JSON has no infinity.
        finite = [{k: None if v == math.inf else v for k, v in one.items()} for one in curves]
        print(json.dumps({"length": total, "curves": finite}, indent=2))
        return
    lines = _details(curves[0]) if len(curves) == 1 else _overview(curves, total)
    show("\n".join(lines))


def _details(facts: Facts) -> list[str]:
    from batten.quality.measures import MEASURES

    rational = ", rational" if facts["rational"] else ""
    start, stop = facts["domain"]
    rows = {
        "name": facts["name"],
        "points": f"{facts['points']:,}, {_space(facts)}",
        "unit": "" if facts["geographic"] else facts["unit"],
        "columns": ", ".join(facts["columns"]),
        "curve": f"{'closed' if facts['closed'] else 'open'}, degree {facts['degree']}{rational}, "
        f"{facts['control_points']:,} control points, parameter {start:.15g} to {stop:.15g}",
        "made by": facts["made_by"] or "the file itself",
        "bounds": _bounds([facts]),
        **{name: _cell(name, facts[name]) for name in MEASURES},
    }
    rows["length"] += " m" * facts["geographic"]
    if facts["area"] is not None:
        rows["area"] = _cell("area", facts["area"]) + ", closed by its chord" * (
            not facts["closed"]
        )
        # What is round-off beside the size of the curve is shown as 0.
        noise = 1e-13 * max(high - low for low, high in zip(*facts["bounds"], strict=True))
        centroid = facts["centroid"] or ()
        rows["centroid"] = ", ".join(f"{x if abs(x) > noise else 0:.10g}" for x in centroid)
    return [f"{name:<15}{printable(text)}" for name, text in rows.items() if text]


def _overview(curves: list[Facts], total: float) -> list[str]:
    """A row for each curve; of many, for the longest."""
    by_length = sorted(range(len(curves)), key=lambda index: -curves[index]["length"])
    shown = sorted(by_length[:_MOST_ROWS])
    names = [printable(curves[index]["name"])[:_NAME_WIDTH] for index in shown]
    table = [["#", *(str(index + 1) for index in shown)]]
    table += [["name", *names]] if any(names) else []
    table += [[key, *(_cell(key, curves[index][key]) for index in shown)] for key in _TABLED]
    areas = [curves[index]["area"] if curves[index]["closed"] else None for index in shown]
    table += [["area", *(_cell("", area) for area in areas)]] if any(areas) else []
    padded = [
        [format(cell, f"{'<' if column[0] == 'name' else '>'}{width}") for cell in column]
        for column in table
        for width in [max(map(len, column))]
    ]
    lines = ["  ".join(row) for row in zip(*padded, strict=True)]
    if len(shown) < len(curves):
        lines.append(f"and {len(curves) - len(shown):,} shorter ones, which --json lists")
    first, points = curves[0], sum(facts["points"] for facts in curves)
    lines += [
        "",
        f"curves  {len(curves):,}, with {sum(one['loops'] or 0 for one in curves):,} loops",
        f"points  {points:,}, {_space(first)}",
        f"length  {_cell('length', total)}{' m' * first['geographic']}",
    ]
    if units := dict.fromkeys(
        one["unit"] for one in curves if one["unit"] and not one["geographic"]
    ):
        lines.append(f"unit    {printable(', '.join(units))}")
    alike = all(_space(facts) == _space(first) for facts in curves)
    return [*lines, f"bounds  {_bounds(curves)}"] if alike else lines


def _space(facts: Facts) -> str:
    return "longitude and latitude" if facts["geographic"] else f"{facts['dimension']}D"


def _bounds(curves: list[Facts]) -> str:
    lows, highs = (zip(*(one["bounds"][row] for one in curves), strict=True) for row in (0, 1))
    ranges = [(min(low), max(high)) for low, high in zip(lows, highs, strict=True)]
    if curves[0]["geographic"] and ranges[0][1] - ranges[0][0] > 360:
        ranges[0] = -180, 180
    return ", ".join(f"{low:.10g} to {high:.10g}" for low, high in ranges)


def _cell(name: str, value: float | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    return format(value, {"length": ".13g", "area": ".13g", "excess": ".3%"}.get(name, ".5g"))
