"""Curves near noisy points, by least squares."""
