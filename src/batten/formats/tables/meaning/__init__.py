"""The steps that find what the cells of a table mean: its positions and its times."""
