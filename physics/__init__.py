"""Moist air and building rules, as pure functions."""
