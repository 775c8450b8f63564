"""Compiled loops: arrays in, arrays out. Nothing here knows of a Curve."""
