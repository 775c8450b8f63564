"""What callers hold their lines in, taken apart and put together again."""
