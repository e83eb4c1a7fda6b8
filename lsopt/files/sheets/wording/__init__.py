"""What a text means: a heading, the label of a period, a number. Every step asks here."""
