"""Co-kriging on arrays. It knows nothing of files, xarray or what is being measured.

The *primary* variable y has several *channels*. At a point with features f, a row vector,

    y = f · guess + Σₚ cₚ (f − f̄) · termsₚ + u · mixing,        cₚ ~ N(0, 1)

where f̄ is the mean of f over the observations. The *components* u are independent. Those of one *band* have
the same covariance, so one factorisation serves them all. Each component of band b is

    u = level + (f − f̄) · drifts[b] · d + field + nugget,        level ~ N(0, level[b]²),  d ~ N(0, I)

A *term* has one coefficient for all the channels; a *drift* has one for each component. The field is
correlated in space, and the nugget is not. An observation is of one *kind*. Kind 0 is y itself, and need not
be present. Any other kind is a *secondary*, for which (see `covariance`)

    u = level + slope × (terms + drifts + field + local part of the nugget) + its own drifts, field and noise

All observations of a kind also share an error ~ N(0, bias[kind, b]²).

`problem` holds these arrays, `likelihood` fits the covariance, `posterior` solves for the coefficients and
the gaps, and `predictor` has the plain equations, against which `tuned` and `through_pykrige` are tested.
"""
