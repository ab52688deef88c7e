"""Errors, messages, forgiving readers and safe writes."""
