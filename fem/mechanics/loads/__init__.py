"""Loads: each is a fixed pattern, multiplied by a factor that may change in time."""
