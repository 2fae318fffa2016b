"""Stage 1: from a path or a DataFrame to `Sheet`s of raw cells."""
