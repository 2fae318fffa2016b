"""Choose the hours of the typical year, and join them."""
