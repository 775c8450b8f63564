"""The table of this room's formats."""

from batten.formats.common.entry import TEXT, Format
from batten.formats.common.source import PARQUET_ENDINGS

_TABLE = ("columns", "time", "by", "split_gap", "date_order")
_JSON = r'\s*(?:\[\s*[\[{]|\{\s*")'


def _delimited(name: str, *endings: str) -> Format:
    module, options = "tables.text.delimited", (*_TABLE, *TEXT, "delimiter", "decimal")
    return Format(name, "delimited text", module, module, endings, options=options, streams=True)


def _pose_log(name: str) -> Format:
    module, options = "tables.poses", ("time", "split_gap", *TEXT)
    return Format(
        name, f"a {name.upper()} pose log", module, module, (f".{name}",), options=options
    )


FORMATS = (
    _delimited("csv", ".csv"),
    _delimited("tsv", ".tsv", ".tab"),
    _delimited("txt", ".txt", ".xyz"),
    Format(
        "parquet",
        "Parquet",
        "tables.parquet.file",
        "tables.parquet.file",
        PARQUET_ENDINGS,
        r"PAR1[\0-\x1f]",
        _TABLE,
        streams=True,
    ),
    Format(
        "geoparquet",
        "GeoParquet",
        "tables.parquet.file",
        "tables.parquet.file",
        (".geoparquet",),
        options=_TABLE,
    ),
    _pose_log("tum"),
    _pose_log("kitti"),
    Format("npy", "a NumPy array", "tables.npy", "tables.npy", (".npy",), r"\x93NUMPY", _TABLE),
    Format(
        "excel",
        "a workbook",
        "tables.workbook.book",
        None,
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        r"(?s)PK\x03\x04.*(?:xl/|opendocument\.spreadsheet)|\xd0\xcf\x11\xe0",
        (*_TABLE, "sheet", "decimal"),
    ),
    Format(
        "json",
        "JSON",
        "tables.json_arrays",
        "tables.json_arrays",
        (".json",),
        _JSON,
        (*_TABLE, *TEXT),
    ),
)
