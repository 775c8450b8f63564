"""Curves and surfaces, and what is done to them."""
