"""Formats of drawings, sections and meshes."""
