"""Distance along a curve, and samples and values by it."""
