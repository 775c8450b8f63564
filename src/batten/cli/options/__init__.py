"""The groups of options that the commands share, and how they are declared and parsed."""
