"""The table of this room's formats."""

from batten.formats.common.entry import Format

# A tool that rewrites JSON may put the members in another order.
_SAVED = (
    r'(?s)\s*\{\s*(?:"batten"\s*:\s*[^\s\[]'
    r'|"(?:curves|surface)"\s*:[\s\[]*+\{.*?"(?:knots|control_points)"\s*:)'
)

FORMATS = (
    Format(
        "batten",
        "a saved curve",
        "saved.file",
        "saved.file",
        (),
        _SAVED,
        holds_curves=True,
        lossless=True,
    ),
)
