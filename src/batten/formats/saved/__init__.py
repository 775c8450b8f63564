"""batten's own JSON."""
