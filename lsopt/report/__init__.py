"""What a run shows to people: the terminal, the page and the workbook."""
