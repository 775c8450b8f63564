"""The table of this room's formats."""

from functools import partial

from batten.formats.common.entry import TEXT, Format, xml_root

_ZIP = r"PK\x03\x04"
_MAP = (*TEXT, "straight_edges")


def _holds(ending: str) -> str:
    """The mark of a zip file whose directory lists a name with this ending."""
    return rf"(?s)PK\x01\x02.{{42}}[^\0]{{1,300}}?\.(?i:{ending})"


_geojson = partial(
    Format,
    title="GeoJSON",
    reader="geo.geojson.reading",
    writer="geo.geojson.writing",
    options=_MAP,
)
_kml = partial(Format, reader="geo.kml.reading", writer="geo.kml.writing", geographic_only=True)
_gis = partial(Format, reader="geo.gis.reading", writer="geo.gis.writing", saves=True)

FORMATS = (
    Format(
        "gpx",
        "GPX",
        "geo.gpx.reading",
        "geo.gpx.writing",
        (".gpx",),
        xml_root("gpx"),
        geographic_only=True,
    ),
    _geojson(
        "geojson",
        endings=(".geojson",),
        # The record separator counts as a blank.
        signature=r'\s*(?:\{|\[\s*\{\s*"type"\s*:\s*"Feature")',
        mark=r'"type"\s*:\s*"(Feature|(Feature|Geometry)Collection|(Multi)?(Point|LineString|Polygon))"',
    ),
    _geojson("geojsonl", endings=(".geojsonl", ".geojsonseq", ".ndgeojson")),
    _geojson("geojsons", endings=(".geojsons",)),
    _kml("kml", "KML", endings=(".kml",), signature=xml_root("kml") + "(?<!/)"),
    _kml("kmz", "KMZ", endings=(".kmz",), signature=_ZIP, mark=_holds("kml")),
    Format("tcx", "TCX", "geo.tcx", None, (".tcx",), xml_root("TrainingCenterDatabase")),
    Format("fit", "FIT", "geo.fit", None, (".fit",), r"(?s)[\x0c\x0e].{7}\.FIT", ()),
    _gis(
        "shapefile",
        "a Shapefile",
        endings=(".shp", ".zip", ".shz"),
        signature=rf"\0\0\x27\x0a|{_ZIP}",
        mark=rf"{_holds('shp')}|\A\0\0\x27\x0a",
        options=(*_MAP, "layer"),
    ),
    _gis(
        "gpkg",
        "a GeoPackage",
        endings=(".gpkg",),
        signature=r"SQLite format 3\0",
        options=("straight_edges", "layer"),
    ),
    _gis(
        "flatgeobuf",
        "FlatGeobuf",
        endings=(".fgb",),
        signature=r"fgb\x03fgb",
        options=("straight_edges", "layer"),
    ),
)
