"""Measured earthquakes and laboratory tests, set against quayfem: `python -m validation FOLDER`."""
