"""The one-file HTML report, with its interactive map."""
