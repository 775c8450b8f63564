"""Frames along a curve, and the nearest place on it."""
