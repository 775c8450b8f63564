"""The table of this room's formats."""

from batten.formats.common.entry import Format

_OBJ = r"(?:\s*+(?:#|(?:[og]|mtllib|usemtl)\b)[^\r\n]*+)*+\s*+v(?:[ \t]+[-+.\d]\S*+){3}"

FORMATS = (
    Format("obj", "OBJ", "lines.obj", None, (".obj",), _OBJ, mark=r"[\r\n][ \t]*[lf][ \t]+-?\d"),
    Format("vtk", "VTK", "lines.vtk", None, (".vtk",), r"(?i)\s*# *vtk DataFile", ()),
    Format(
        "markups",
        "a 3D Slicer markups file",
        "lines.markups",
        None,
        (".fcsv",),
        r"\s*(?:\{|# Markups fiducial file)",
        mark=r'"markups"\s*:\s*\[|# Markups fiducial file',
        tabular=True,
    ),
    Format("swc", "SWC", "lines.swc", None, (".swc",), tabular=True),
)
