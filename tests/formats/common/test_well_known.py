import pytest
import shapely

from batten import BattenError
from batten.formats.common.well_known import from_wkb, from_wkt, to_wkb

SHAPES = [
    "POINT (1 2)",
    "POINT EMPTY",
    "LINESTRING (0 0, 3e0 -4.5)",
    "LINESTRING Z (0 0 1, 3 4 2)",
    "linestring(0 0 1,3 4 2)",
    "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1))",
    "MULTIPOINT (0 0, 1 1)",
    "MULTIPOINT ((0 0), (1 1))",
    "MULTILINESTRING ((0 0, 1 1), EMPTY, (2 2, 3 3))",
    "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0)), ((10 0, 19 0, 10 9, 10 0)))",
    "GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1))",
]


@pytest.mark.parametrize("text", SHAPES)
def test_both_forms_agree_with_shapely(text):
    shape = shapely.from_wkt(text)
    expected = shapely.to_wkb(shape, flavor="iso", byte_order=1)
    assert to_wkb(from_wkt(text)) == expected
    extended = shapely.to_wkb(shapely.set_srid(shape, 4326), byte_order=0, include_srid=True)
    assert (to_wkb(from_wkb(extended)), from_wkb(extended).srid) == (expected, 4326)


@pytest.mark.parametrize("text", SHAPES)
def test_a_geometry_that_is_cut_off_is_refused(text):
    for read, whole in [(from_wkt, text), (from_wkb, to_wkb(from_wkt(text)))]:
        for size in range(len(whole)):
            with pytest.raises(BattenError, match="cut off"):
                read(whole[:size])


def test_deep_nesting_is_refused():
    with pytest.raises(BattenError, match="WKT"):
        from_wkt("GEOMETRYCOLLECTION (" * 5000 + "POINT (1 2)" + ")" * 5000)
