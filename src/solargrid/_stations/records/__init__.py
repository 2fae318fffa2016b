"""A station table as arrays, and its averaging from days to months to long-term means."""
