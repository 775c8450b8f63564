"""Numba's side of the kernels. An installed wheel that holds the extension never imports it."""
