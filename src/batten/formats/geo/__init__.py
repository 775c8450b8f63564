"""Formats of maps and of recorded tracks."""
