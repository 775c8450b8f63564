"""Formats of lines in space, from modelling, visualisation and medical imaging."""
