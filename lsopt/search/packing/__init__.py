"""A bound that knows how lots pack into a period: each size of each lot has a price of its own."""
