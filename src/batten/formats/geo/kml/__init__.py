"""KML, and KMZ, which is KML in a zip file."""
