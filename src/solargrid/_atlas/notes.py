"""What the user, and later a reader of the maps, must be told about a fit."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solargrid._atlas.fitted import Fitted
from solargrid._errors import SolargridWarning
from solargrid._units import MONTH_NAMES

_ENOUGH = 10  # stations, from which the data outweigh the priors of the covariance
_LISTED = 5


@contextmanager
def kept_warnings() -> Iterator[list[str]]:
    """Our warnings are given as usual, and also kept for the report."""
    notes: list[str] = []
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SolargridWarning)
            yield notes
    finally:
        notes += dict.fromkeys(str(each.message) for each in caught if each.category is SolargridWarning)
        for each in caught:
            warnings.warn(each.message, stacklevel=4)


def fit_notes(fitted: Fitted) -> Iterator[str]:
    network = fitted.learned.network
    if outliers := fitted.outliers:
        listed = [
            f"{fitted.label(o.station)} reads {abs(o.departure):.0%} {'low' if o.departure < 0 else 'high'}"
            for o in outliers
        ]
        more = f", and {len(listed) - _LISTED} more" * (len(listed) > _LISTED)
        yield (
            f"Against the other stations, the pyranometer at {'; at '.join(listed[:_LISTED])}{more}. Such readings "
            "are left out of the maps. Check the sensor; if it is right, add --keep-outliers."
        )
    if not fitted.grids.monthly:
        yield "The stations have annual means only, so there are annual maps only."
    else:
        lit = (network.places.top > 1).any(axis=1)
        if missing := [MONTH_NAMES[m] for m in np.flatnonzero(np.isnan(network.best).all(axis=0) & lit)]:
            yield f"No station has a value for {', '.join(missing)}. Those months are guessed from the others."
    if len(network) < _ENOUGH:
        count = "One station is" if len(network) == 1 else f"{len(network)} stations are"
        pattern = " They set the level; the pattern comes mostly from the first guess." * (
            fitted.settings.method == "cokriging"
        )
        yield f"{count} too few to learn a spatial pattern from.{pattern.replace('They set', 'It sets') if len(network) == 1 else pattern}"
