"""Stage 3: from rows of cells to long `Block`s, with a row for each station and time."""
