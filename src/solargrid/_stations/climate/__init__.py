"""What was understood of a table, against the climate of the place: wrong units and shifted months."""
