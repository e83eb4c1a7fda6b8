"""Step 3: the tables become an instance: its names, its periods, and then its values."""
