"""What the user, and later a reader of the maps, must be told about a fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.method.network import column
from solargrid._messages import Notice, Option, Phrase, advice, counted, minor, phrase, serious
from solargrid._messages.common import month_name

_ENOUGH = 10  # stations, from which the data outweigh the priors of the covariance
_LISTED = 5


def fit_notes(fitted: Fitted) -> Iterator[Notice]:
    network = fitted.learned.network
    model = fitted.stations.attrs.get("model", "auto")
    if model != "auto" and np.isfinite(column(fitted.stations, "ghi_measured")).any():
        unused = phrase(
            "These results do not use the table's radiation, except for comparison: "
            "they rest on the {model} model.",
            model=model,
        )
        yield serious("measurements-unused", unused)
    if fitted.outliers:
        yield _outliers(fitted)
    if not fitted.grids.monthly:
        yield minor(
            "annual-only", phrase("The stations have annual means only, so there are annual maps only.")
        )
    elif len(
        missing := np.flatnonzero(np.isnan(network.best).all(axis=0) & (network.places.top > 1).any(axis=1))
    ):
        guessed = phrase(
            "No station has a value for {months}. Those months are guessed from the others.",
            months=[month_name(month + 1) for month in missing.tolist()],
        )
        yield serious("months-missing", guessed)
    if len(network) < _ENOUGH:
        few = counted(
            "One station is too few to learn a spatial pattern from.",
            "{count} stations are too few to learn a spatial pattern from.",
            len(network),
        )
        instead = phrase("The map's level comes from the data, and its pattern mostly from the first guess.")
        yield serious("few-stations", few, *[instead] * (fitted.settings.method == "cokriging"))


def _outliers(fitted: Fitted) -> Notice:
    listed = [_reads(fitted.label(station), departure) for station, departure in fitted.outliers]
    readings = listed[0]
    for reading in listed[1:_LISTED]:
        readings = phrase("{first}; at {second}", first=readings, second=reading)
    if len(listed) > _LISTED:
        readings = phrase("{some}, and {count} more", some=readings, count=len(listed) - _LISTED)
    keep = Option("--keep-outliers", "keep_outliers=True")
    return serious(
        "outliers",
        phrase("Against the other stations, the pyranometer at {readings}.", readings=readings),
        phrase("Such readings are left out of the maps."),
        advice("Check the sensor; if it is right, add {keep}.", keep=keep),
    )


def _reads(station: str, departure: float) -> Phrase:
    if departure < 0:
        return phrase("{station} reads {share:.0%} low", station=station, share=-departure)
    return phrase("{station} reads {share:.0%} high", station=station, share=departure)
