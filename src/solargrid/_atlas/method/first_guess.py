"""The pattern expected before the stations are seen, and the ways in which they may correct it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solargrid._atlas.method import priors, seasons
from solargrid._atlas.method.covariates import Reading
from solargrid._atlas.method.network import Network
from solargrid._atlas.method.places import Places
from solargrid._fields.relief import RELIEF
from solargrid._kriging.problem import Trend

INGREDIENTS = ("background", "cloud", "elevation", "relief", "coast")
_STATIC = ("height", "beyond", "wave", "equatorward", "sea", *RELIEF)  # the first features, in order
_MOUNTAIN = ("height", "roughness")
_TROPICS = 0.35  # sine of the latitude within which the sun is on both sides

# For each feature, or covariate by its number, the (features, months) matrix that picks it out.
_Maps = dict[str | int, np.ndarray]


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
        height, sine = places.height, places.direction[2].astype(places.top.dtype)
        within = np.clip(height, *self.heights)
        within += priors.HEIGHT_REACH * np.tanh((height - within) / priors.HEIGHT_REACH)
        equatorward = places.relief[RELIEF.index("rise_north")] * np.tanh(sine / _TROPICS)
        parts = [
            within,
            height - within,
            height * sine,
            equatorward,
            places.sea,
            places.relief,
            places.background,
        ]
        if places.cloud is not None and "cloud" in self.uses:
            parts.append(places.cloud)
        pairs = zip(self.covariates, places.covariates, strict=True)
        parts += [reading.features(values, places.top) for reading, values in pairs if reading]
        return np.vstack(parts, dtype=places.top.dtype, casting="same_kind")

    def rows(self) -> dict[str | int, slice]:
        """Where each ingredient is among the features. Covariates go by their number."""
        sizes: dict[str | int, int] = dict.fromkeys(_STATIC, 1)
        sizes |= dict.fromkeys(["background"] + ["cloud"] * ("cloud" in self.uses), self.months)
        sizes |= {index: len(reading.offset) for index, reading in enumerate(self.covariates) if reading}
        ends = np.cumsum(list(sizes.values())).tolist()
        return {name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)}

    def trend(self) -> Trend:
        maps = self._maps()
        pattern = maps["background"] * ("background" in self.uses)
        terrain, terms, drifts = self._terrain(maps)
        if "cloud" in self.uses:
            terms.append(priors.CLOUD_SD * (maps["cloud"] - pattern))
            pattern = pattern + priors.CLOUD_SHARE * (maps["cloud"] - pattern)
        annual_drifts = []
        for index, reading in enumerate(self.covariates):
            if reading and reading.is_radiation:
                replaced, replaced_terrain = reading.replaces(pattern), reading.replaces(terrain)
                terms.append(priors.RADIATION_SD * (maps[index] - replaced - replaced_terrain))
                pattern = pattern + priors.RADIATION_SHARE * (maps[index] - replaced)
                terrain = terrain - priors.RADIATION_SHARE * replaced_terrain
            elif reading:
                terms.append(priors.COVARIATE_SD * maps[index])
                annual_drifts.append(priors.COVARIATE_SD / 2 * maps[index])
        terms.append(priors.PATTERN_SD * pattern)
        annual_drifts.append(priors.ANNUAL_PATTERN_SD * pattern)
        both = list(drifts.values())
        by_band = np.array([both + annual_drifts, both + [0 * pattern] * len(annual_drifts)]).mean(axis=-1)
        by_band = by_band[: len(seasons.bands(self.months))].swapaxes(1, 2)
        own = [priors.OWN_MOUNTAIN_DRIFT if name in _MOUNTAIN else priors.OWN_DRIFT for name in drifts]
        own += [priors.OWN_DRIFT] * len(annual_drifts)
        return Trend(pattern + terrain, np.array(terms), by_band, np.array(own))

    def _terrain(self, maps: _Maps) -> tuple[np.ndarray, list[np.ndarray], _Maps]:
        """What land and sea are expected to do, with the terms and drifts that correct it."""
        expected, terms, sizes = 0 * maps["sea"], [], dict[str, float]()
        if "elevation" in self.uses:
            wave = maps["wave"] * (seasons.NORTHERN_WINTER if self.months > 1 else 0)
            expected += priors.HEIGHT_GAIN * (maps["height"] + maps["beyond"]) + priors.HEIGHT_WAVE * wave
            terms.append(priors.HEIGHT_WAVE_SD * wave)
            sizes |= dict.fromkeys(("height", "beyond"), priors.HEIGHT_SD)
        if "relief" in self.uses:
            expected += (
                priors.ROUGHNESS_GAIN * maps["roughness"] + priors.EQUATORWARD_GAIN * maps["equatorward"]
            )
            sizes |= {"roughness": priors.ROUGHNESS_SD} | dict.fromkeys(
                ("rise_north", "rise_east"), priors.RISE_SD
            )
        if "coast" in self.uses:
            sizes |= {"sea": priors.SEA_SD} | dict.fromkeys(("sea_north", "sea_east"), priors.SEA_SIDE_SD)
        return expected, terms, {name: size * maps[name] for name, size in sizes.items()}

    def _maps(self) -> _Maps:
        rows = self.rows()
        count, maps = max(part.stop for part in rows.values()), {}
        for name, part in rows.items():
            maps[name] = np.zeros((count, self.months))
            maps[name][part] = np.eye(self.months) if part.stop - part.start == self.months else 1
        return maps
