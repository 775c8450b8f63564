"""Parquet, whole or a partition at a time."""
