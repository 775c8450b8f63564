"""How kernels are compiled and run, and the few words that they have beyond Python's."""
