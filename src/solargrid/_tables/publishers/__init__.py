"""Stage 2: the formats of known downloads, one module for each publisher."""
