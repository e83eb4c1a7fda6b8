"""The algorithms, and the budget and bookkeeping that they share."""
