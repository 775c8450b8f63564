"""Rules that give each point its parameter."""
