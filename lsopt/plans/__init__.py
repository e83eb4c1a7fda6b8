"""Plans: what they are, what they cost and which rules they break."""
