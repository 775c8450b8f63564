"""Measures of a curve's shape, and the comparison of methods by them."""
