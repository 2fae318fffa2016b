"""What the user, and later a reader of the maps, must be told about a fit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from solargrid._atlas.fitting.describe import values_of
from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.method.network import Network, column
from solargrid._atlas.method.plausibility import Doubt
from solargrid._kriging.space import EARTH_RADIUS
from solargrid._messages import Notice, Option, Phrase, advice, counted, minor, phrase, serious
from solargrid._messages.common import month_name

_ENOUGH = 10  # stations, from which the data outweigh the priors of the covariance
_LISTED = 5
_KEEP = Option("--keep-outliers", "keep_outliers=True")
_NO_NUGGET, _SAME_PLACE = 1e-6, 2.0  # a variance of K, and km


def fit_notes(fitted: Fitted) -> Iterator[Notice]:
    if fitted.learned is None:
        yield serious(
            "no-stations",
            phrase("No station was given. These results are the background alone, with its own error."),
        )
        return
    network = fitted.learned.network
    for kind, found in fitted.learned.observations.doubts.items():
        yield _wrong_together(kind, found)
    yield from _twins(fitted, network)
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
        instead = phrase("The map's pattern comes mostly from the first guess.")
        yield serious("few-stations", few, *[instead] * (fitted.settings.method == "cokriging"))


def _wrong_together(kind: str, found: Doubt) -> Notice:
    what, share = values_of(kind), abs(found.departure)
    if found.too_bright:
        fact = phrase(
            "{values} lie {share:.0%} above the background, and many exceed what a cloudless sky gives.",
            values=what,
            share=share,
        )
    elif found.departure > 0:
        fact = phrase(
            "{values} lie {share:.0%} above the background, which is far more than it errs.",
            values=what,
            share=share,
        )
    else:
        fact = phrase(
            "{values} lie {share:.0%} below the background, which is far more than it errs.",
            values=what,
            share=share,
        )
    return serious(
        "common-error",
        fact,
        phrase(
            "They probably share an error of calibration or unit, so the map's level does not come from them."
        ),
        advice("If you know them to be right, add {keep}.", keep=_KEEP),
    )


def _twins(fitted: Fitted, network: Network) -> Iterator[Notice]:
    """Without a nugget the map must pass through both, and swings far beyond them to do so."""
    if float(fitted.settings.fixed.get("nugget", np.inf)) > _NO_NUGGET:
        return
    pairs = KDTree(network.places.direction.T).query_pairs(_SAME_PLACE / EARTH_RADIUS, output_type="ndarray")
    differences = np.nan_to_num(np.abs(np.subtract(*network.best[pairs.T]))).max(axis=1, initial=0)
    if differences.any():
        first, second = map(fitted.label, network.station[pairs[differences.argmax()]].tolist())
        twins = phrase(
            "{first} and {second} are at nearly the same place but differ. Without a nugget that distorts "
            "the map and understates its error.",
            first=first,
            second=second,
        )
        option = Option("--covariance", "covariance")
        yield serious(
            "twin-stations",
            twins,
            advice("Merge the two, or leave the nugget out of {option}.", option=option),
        )


def _outliers(fitted: Fitted) -> Notice:
    listed = [_reads(fitted.label(station), departure) for station, departure in fitted.outliers]
    readings = listed[0]
    for reading in listed[1:_LISTED]:
        readings = phrase("{first}; at {second}", first=readings, second=reading)
    if len(listed) > _LISTED:
        readings = phrase("{some}, and {count} more", some=readings, count=len(listed) - _LISTED)
    return serious(
        "outliers",
        phrase("Against the other stations, the pyranometer at {readings}.", readings=readings),
        phrase("Such readings are left out of the maps."),
        advice("Check the sensor; if it is right, add {keep}.", keep=_KEEP),
    )


def _reads(station: str, departure: float) -> Phrase:
    if departure < 0:
        return phrase("{station} reads {share:.0%} low", station=station, share=-departure)
    return phrase("{station} reads {share:.0%} high", station=station, share=departure)
