"""The split of global radiation into diffuse and beam, corrected by the stations that measure either."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solargrid._errors import InputError
from solargrid._fields.corrected import Corrected
from solargrid._fields.haze import haze_field
from solargrid._stations.models.weather import Weather
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._beam import monthly_sun, ratio
from solargrid.radiation._diffuse import diffuse_fraction, hazy_diffuse_fraction

# The published curve counts as this many measured months, so that one odd value cannot set the factor.
_PRIOR_MONTHS = 1
# A beam this far from the expected, as a log, is a stopped tracker or a wrong unit.
_ABSURD = 1.0


@dataclass(frozen=True)
class Split:
    """By the haze of the place or, if there is a ``factor``, by the published curve times that."""

    haze: Corrected
    factor: float | None = None

    @classmethod
    def of(cls, weather: Weather | None, name: str = "auto") -> Split:
        if name not in ("auto", "published"):
            raise InputError(f"Unknown split {name!r}. Use auto or published.")
        haze = Corrected.none(haze_field()) if weather is None else _corrected_haze(weather)
        return cls(haze, None if name == "auto" else 1.0 if weather is None else fit_factor(weather))

    def diffuse_share(self, clearness: np.ndarray, haze: np.ndarray) -> np.ndarray:
        if self.factor is None:
            return hazy_diffuse_fraction(clearness, haze)
        return diffuse_fraction(clearness, factor=self.factor)


def diffuse_at_stations(weather: Weather, ghi: np.ndarray, model: str) -> np.ndarray:
    """A named model keeps the published curve."""
    split = Split.of(weather, "auto" if model == "auto" else "published")
    return ghi * split.diffuse_share(weather.clearness(ghi), split.haze(weather.lat, weather.lon))


def _corrected_haze(weather: Weather) -> Corrected:
    """The beam is exp(−haze) times all else, so its log gives the haze that a station has seen."""
    ghi = np.where(weather.suspect, np.nan, weather.measured)
    beams = np.array([ghi - weather.measured_diffuse, weather.if_measured(weather["dni"])])
    if not np.isfinite(beams + ghi).any():
        return Corrected.none(haze_field())
    sun, haze = monthly_sun(weather.lat), haze_field().sample(weather.lat, weather.lon).T
    beam = ghi * (1 - hazy_diffuse_fraction(weather.clearness(ghi), haze))
    expected = np.array([beam, sun.normal(beam, haze)])
    if weather.annual:
        beams, expected = (values @ MONTH_WEIGHTS[:, None] + 0 * ghi for values in (beams, expected))
    with np.errstate(invalid="ignore", divide="ignore"):
        logs = np.log(ratio(expected, beams))
    usable = (np.abs(logs) < _ABSURD) & (beams > 0) & (sun.top > 1)
    count = np.where(usable.any(axis=0), usable.sum(axis=0), np.nan)
    departures = np.where(usable, logs, 0).sum(axis=0) / count
    return Corrected.of(haze_field(), weather.lat, weather.lon, departures.clip(-_ABSURD / 2, _ABSURD / 2))


def fit_factor(weather: Weather) -> float:
    """The ``factor`` of `radiation.diffuse_fraction` that fits these stations; 1 if none measures diffuse."""
    ghi, dhi = weather.measured, weather.measured_diffuse
    usable = (dhi > 0) & (dhi <= ghi) & (weather.h0 > 0) & ~weather.suspect
    if not usable.any():
        return 1.0
    published = diffuse_fraction(weather.clearness(ghi)) * ghi
    excess, count = dhi[usable].sum() / published[usable].sum(), np.count_nonzero(usable)
    return float((count * excess + _PRIOR_MONTHS) / (count + _PRIOR_MONTHS))
