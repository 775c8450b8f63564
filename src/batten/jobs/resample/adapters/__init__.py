"""Each holder of many lines, as the driver takes it: a list, a table, a stream, a Dask frame."""
