"""The table of this room's formats."""

from batten.formats.common.entry import Format, xml_root

_GEOJSON = (
    r'(?s)\s*\{.*?"type"\s*:\s*'
    r'"(Feature|(Feature|Geometry)Collection|(Multi)?(Point|LineString|Polygon))"'
)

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
    Format(
        "geojson", "GeoJSON", "geo.geojson.reading", "geo.geojson.writing", (".geojson",), _GEOJSON
    ),
)
