"""A local page for trying curves on one's own points."""
