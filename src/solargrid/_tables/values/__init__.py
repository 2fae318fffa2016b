"""Stage 5: from cells to numbers, angles and the fields of dates."""
