"""Big-bucket lot sizing: what to make, on which machine and in which period, at least cost."""

from lsopt.version import __version__

__all__ = ["__version__"]
