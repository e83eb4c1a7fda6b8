"""What a run shows to people: the terminal, the HTML page and plots."""
