"""From points to parameters and control points."""
