"""Lengths along a curve, and the places at given distances."""
