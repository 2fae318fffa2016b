"""Solar radiation models as plain functions on arrays."""
