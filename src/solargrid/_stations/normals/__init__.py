"""From a table to the Dataset of checked long-term means: `read_stations` and `check`."""
