"""From the user's stations and options to a fit, with the record of what went into it."""
