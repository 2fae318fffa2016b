"""What the user, and later a reader of the maps, must be told about a fit."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.method.network import column
from solargrid._errors import SolargridWarning, callers_level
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
            warnings.warn(each.message, stacklevel=callers_level())


def fit_notes(fitted: Fitted) -> Iterator[str]:
    network = fitted.learned.network
    model = fitted.stations.attrs.get("model", "auto")
    if model != "auto" and np.isfinite(column(fitted.stations, "ghi_measured")).any():
        yield (
            "These results do not use the table's radiation, except for comparison: "
            f"they rest on the {model} model."
        )
    if fitted.outliers:
        yield _outliers(fitted)
    if not fitted.grids.monthly:
        yield "The stations have annual means only, so there are annual maps only."
    elif len(
        missing := np.flatnonzero(np.isnan(network.best).all(axis=0) & (network.places.top > 1).any(axis=1))
    ):
        months = ", ".join(MONTH_NAMES[month] for month in missing)
        yield f"No station has a value for {months}. Those months are guessed from the others."
    if len(network) < _ENOUGH:
        count = "One station is" if len(network) == 1 else f"{len(network)} stations are"
        note = f"{count} too few to learn a spatial pattern from."
        if fitted.settings.method == "cokriging":
            note += " The map's level comes from the data, and its pattern mostly from the first guess."
        yield note


def _outliers(fitted: Fitted) -> str:
    listed = [
        f"{fitted.label(station)} reads {abs(departure):.0%} {'low' if departure < 0 else 'high'}"
        for station, departure in fitted.outliers
    ]
    more = f", and {len(listed) - _LISTED} more" * (len(listed) > _LISTED)
    return (
        f"Against the other stations, the pyranometer at {'; at '.join(listed[:_LISTED])}{more}. "
        "Such readings are left out of the maps. Check the sensor; if it is right, add --keep-outliers."
    )
