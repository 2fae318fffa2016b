"""The pattern expected before the stations are seen, and the ways in which they may correct it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solargrid._atlas import priors, seasons
from solargrid._atlas.network import Network
from solargrid._atlas.places import Places
from solargrid._kriging.problem import Trend

INGREDIENTS = ("background", "cloud", "elevation", "coast")
_FIXED = ("height", "beyond", "wave", "sea")  # the features that every first guess has, in order
_FARTHEST_COVARIATE = 4.0  # standard deviations from the stations' mean


class Reading(NamedTuple):
    """One way to understand a covariate: as radiation in any unit, or as just something correlated."""

    is_radiation: bool
    offset: np.ndarray  # (bands, 1)
    scale: float

    def features(self, values: np.ndarray, top: np.ndarray) -> np.ndarray:
        if self.is_radiation:
            return np.clip(_clearness(values, top) * self.scale, 0, 1)
        return np.clip((values - self.offset) * self.scale, -_FARTHEST_COVARIATE, _FARTHEST_COVARIATE)


def readings(network: Network, index: int) -> list[Reading]:
    values, top = network.places.covariates[index], network.places.top
    offset, found = values.mean(axis=1, keepdims=True), []
    if (spread := float((values - offset).std())) > 1e-6 * np.abs(values).max():
        found.append(Reading(False, offset, 1 / spread))
    if values.min() >= 0 and (level := np.median(_clearness(values, top))) > 0:
        found.append(Reading(True, offset * 0, float(np.nanmedian(network.best) / level)))
    return found


def _clearness(radiation: np.ndarray, top: np.ndarray) -> np.ndarray:
    return radiation / np.maximum(top if len(radiation) == len(top) else top.mean(axis=0), 0.1)


@dataclass(frozen=True)
class FirstGuess:
    months: int
    heights: tuple[float, float]  # of the lowest and the highest station, km
    uses: frozenset[str]  # of INGREDIENTS
    covariates: tuple[Reading | None, ...]  # None for one that is not used

    @classmethod
    def of(cls, network: Network, without: frozenset[str] = frozenset()) -> FirstGuess:
        places = network.places
        uses = frozenset(INGREDIENTS) - without - ({"cloud"} if places.cloud is None else set())
        heights = float(places.height.min()), float(places.height.max())
        return cls(len(places.top), heights, uses, (None,) * len(places.covariates))

    def with_covariate(self, index: int, reading: Reading) -> FirstGuess:
        return replace(self, covariates=(*self.covariates[:index], reading, *self.covariates[index + 1 :]))

    def features(self, places: Places) -> np.ndarray:
        """(features, points)"""
        height = places.height
        within = np.clip(height, *self.heights)
        within += priors.HEIGHT_REACH * np.tanh((height - within) / priors.HEIGHT_REACH)
        parts = [within, height - within, height * places.direction[2], places.sea, places.background]
        parts += [places.cloud] * ("cloud" in self.uses)
        pairs = zip(self.covariates, places.covariates, strict=True)
        parts += [reading.features(values, places.top) for reading, values in pairs if reading]
        return np.vstack(parts, dtype=places.top.dtype, casting="same_kind")

    def rows(self) -> dict[str | int, slice]:
        """Where each ingredient is among the features. Covariates go by their number."""
        sizes: dict[str | int, int] = dict.fromkeys(_FIXED, 1)
        sizes |= dict.fromkeys(["background"] + ["cloud"] * ("cloud" in self.uses), self.months)
        sizes |= {index: len(reading.offset) for index, reading in enumerate(self.covariates) if reading}
        ends = np.cumsum(list(sizes.values())).tolist()
        return {name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)}

    def trend(self) -> Trend:
        maps = self._maps()
        nothing = 0 * maps["sea"]
        pattern, terms = maps["background"] if "background" in self.uses else nothing, []
        if "cloud" in self.uses:
            terms.append(priors.CLOUD_SD * (maps["cloud"] - pattern))
            pattern = pattern + priors.CLOUD_SHARE * (maps["cloud"] - pattern)
        terrain, both_bands, annual = nothing, [], []
        if "elevation" in self.uses:
            wave = maps["wave"] * (seasons.NORTHERN_WINTER if self.months > 1 else 0)
            terrain = priors.HEIGHT_GAIN * (maps["height"] + maps["beyond"]) + priors.HEIGHT_WAVE * wave
            terms.append(priors.HEIGHT_WAVE_SD * wave)
            both_bands += [priors.HEIGHT_SD * maps["height"], priors.HEIGHT_SD * maps["beyond"]]
        if "coast" in self.uses:
            both_bands.append(priors.SEA_SD * maps["sea"])
        for index, reading in enumerate(self.covariates):
            if reading and reading.is_radiation:
                # An annual map says nothing of the seasons, so it replaces only the annual part.
                kept = (
                    (lambda part: part - part.mean(axis=1, keepdims=True))
                    if len(reading.offset) == 1
                    else np.zeros_like
                )
                change = maps[index] + kept(pattern) - pattern, kept(terrain) - terrain
                terms.append(priors.PATTERN_SD * (change[0] + change[1]))
                pattern, terrain = (
                    pattern + priors.RADIATION_SHARE * change[0],
                    terrain + priors.RADIATION_SHARE * change[1],
                )
            elif reading:
                terms.append(priors.COVARIATE_SD * maps[index])
                annual.append(priors.COVARIATE_SD / 2 * maps[index])
        terms.append(priors.PATTERN_SD * pattern)
        annual.append(priors.ANNUAL_PATTERN_SD * pattern)
        drifts = np.array([both_bands + annual, both_bands + [nothing] * len(annual)]).mean(axis=-1)
        return Trend(
            pattern + terrain, np.array(terms), drifts[: len(seasons.bands(self.months))].swapaxes(1, 2)
        )

    def _maps(self) -> dict[str | int, np.ndarray]:
        """For each ingredient, the (features, months) matrix that picks it out."""
        rows = self.rows()
        count, maps = max(part.stop for part in rows.values()), {}
        for name, part in rows.items():
            maps[name] = np.zeros((count, self.months))
            maps[name][part] = np.eye(self.months) if part.stop - part.start == self.months else 1
        return maps
