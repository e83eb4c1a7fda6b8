"""A reader or writer for each format, of instances and of plans."""
