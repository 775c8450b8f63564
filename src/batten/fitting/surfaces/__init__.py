"""Surfaces through a grid of points, or over a row of sections."""
