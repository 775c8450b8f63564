"""Many curves in one call."""
