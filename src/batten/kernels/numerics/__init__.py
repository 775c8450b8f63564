"""Polynomials, roots, banded systems and searches: nothing here knows what a curve is."""
