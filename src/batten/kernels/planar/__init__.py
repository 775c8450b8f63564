"""Curves in the plane, and where they cross."""
