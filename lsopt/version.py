"""The release number, which run records carry."""

__version__ = "0.1.0"
