"""A comparison as a table, in text or in HTML."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

from batten.quality.measures import MEASURES

if TYPE_CHECKING:
    from batten.quality.comparison import Comparison, Row

_FORMATS = {"length": ".7g", "bending": ".5g", "strain": ".5g"}


def as_text(comparison: Comparison, reword: Callable[[str], str]) -> str:
    names, cells = _cells(comparison)
    widths = [max(map(len, column)) for column in zip(names, *cells.values(), strict=True)]
    margin, best = max(len("method"), *(len(row.method) for row in comparison)), comparison.best

    def line(label: str, mark: str, texts: list[str]) -> str:
        return f"{mark} {label:<{margin}}  " + "  ".join(map(str.rjust, texts, widths))

    lines = [line("method", " ", names)]
    for row in comparison:
        texts = cells.get(row) or [f"failed: {reword(row.failure or '')}"]
        lines.append(line(row.method, "*" if row is best else " ", texts))
    return "\n".join(lines)


def as_html(comparison: Comparison, caption: str) -> str:
    (names, cells), best = _cells(comparison), comparison.best
    lines = ["<tr>" + "".join(f"<th>{name}</th>" for name in ("method", *names)) + "</tr>"]
    for row in comparison:
        failed = f'<td colspan="{len(names)}">failed: {escape(row.failure or "")}</td>'
        texts = "".join(f"<td>{text}</td>" for text in cells.get(row, ())) or failed
        look = ' style="font-weight: bold"' if row is best else ""
        lines.append(f"<tr{look}><th>{escape(row.method)}{' *' * (row is best)}</th>{texts}</tr>")
    heading = f"<caption>{escape(caption)}</caption>" if caption else ""
    return f"<table>{heading}<thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>"


def _cells(comparison: Comparison) -> tuple[list[str], dict[Row, list[str]]]:
    """The columns' names, and the cells of each row that has a curve."""
    measured = {row: row.measures for row in comparison if row.measures is not None}
    names = [n for n in MEASURES if n != "corners" or any(m.corners for m in measured.values())]
    cells = {
        row: [*(_cell(name, getattr(one, name)) for name in names), _cell("", row.left_out)]
        for row, one in measured.items()
    }
    return [*names, "left_out"], cells


def _cell(name: str, value: float | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, int):
        return str(value)
    if name == "excess" and value < 10:
        return f"{value:.2%}"
    return format(value, _FORMATS.get(name, ".3g"))
