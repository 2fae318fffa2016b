"""Co-kriging on arrays. It knows nothing of files, xarray or what is being measured.

Each observation is a row of several *channels*. A fixed mixing matrix turns the channels into independent
*components*, and components that share a covariance form a *band*, so one factorisation serves them all.
"""
