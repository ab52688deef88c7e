"""A problem as data, its file, and its solution."""
