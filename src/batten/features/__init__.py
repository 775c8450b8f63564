"""A line with all that its source says of it: its coordinate space, its times and its columns."""
