"""Building batten: the kernels become one extension module, which needs no Numba to run."""
