"""The statistical model of clearness."""
