"""An hourly record: its calendar, site, sun and variables."""
