"""Points, lines and polygons with their attributes, as GeoJSON, KML and GIS files hold them."""
