"""Pictures, as plain functions that draw on Matplotlib axes."""
