"""What changed between two runs, matched by period label and by name."""
