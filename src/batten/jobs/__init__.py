"""Whole jobs on the features of a file, shared by the command line and the playground."""
