"""Steady 2-D heat conduction in building details."""
