"""The table of this room's formats."""

from functools import partial

from batten.formats.common.entry import TEXT, Format, xml_root

_DXF = r"AutoCAD Binary DXF|\s*(?:999[ \t]*[\r\n]+[^\r\n]*+\s+)*+0\s+SECTION\s"

_drawing = partial(Format, holds_curves=True, drawing=True, options=(*TEXT, "visible_only"))

FORMATS = (
    _drawing(
        "svg", "SVG", "cad.svg.reading", "cad.svg.writing", (".svg",), xml_root("svg"), y_down=True
    ),
    _drawing("dxf", "DXF", "cad.dxf.reading", "cad.dxf.writing", (".dxf",), _DXF),
    _drawing("gcode", "G-code", None, "cad.gcode.writing", (".gcode", ".nc", ".ngc"), machine=True),
    Format("airfoil", "an airfoil", "cad.airfoil", "cad.airfoil", (".dat",)),
)
