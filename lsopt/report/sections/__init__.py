"""The parts of report.html, a file for each question that it answers."""
