"""A curve travelled in time."""
