"""Surfaces and their meshes."""

# Pickles name the type by this path.
from batten.geometry.surface.surface import Surface as Surface
