"""Exact edits: cutting, extending, mapping and joining."""
