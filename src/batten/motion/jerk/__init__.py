"""Motions whose acceleration along the path changes no faster than a limit."""
