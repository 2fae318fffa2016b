"""From station values to a fitted model and its maps."""
