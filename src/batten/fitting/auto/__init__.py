"""The curve nearest to the shape that its points came from."""
