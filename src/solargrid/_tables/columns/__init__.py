"""Stage 4: from the headers of a `Block` to the column that supplies each variable."""
