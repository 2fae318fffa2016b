"""From rows as logged to whole, checked hours in local standard time."""
