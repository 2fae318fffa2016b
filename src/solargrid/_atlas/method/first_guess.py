"""The first guess G, and the corrections fⱼ that the stations may make to it.

Both are linear in a column of *features* that is known at every place. So each is a (features, months) matrix
M, whose value at a place is ``features @ M``, and sums of them are sums of matrices.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from solargrid._atlas.method import priors, seasons
from solargrid._atlas.method.covariates import Reading
from solargrid._atlas.method.places import Places
from solargrid._fields.relief import RELIEF
from solargrid._kriging.problem import Trend

INGREDIENTS = ("background", "cloud", "elevation", "relief", "coast")
Feature = str | int  # a name, or a covariate's number
_ONE_ROW = ("height", "beyond", "above", "wave", "snow", "sea", *RELIEF)  # the first features, in order


@dataclass(frozen=True)
class FirstGuess:
    months: int  # 12, or 1 for annual means
    heights: tuple[float, float]  # of the lowest and the highest station, km
    uses: frozenset[str]  # of INGREDIENTS, and "bundled" if the user's maps have replaced that
    covariates: tuple[Reading | None, ...]  # None for one that is not used
    cloud_excess: np.ndarray  # (months, 1): the cloud grid's K less the background's, at the stations

    @classmethod
    def of(cls, stations: Places, without: frozenset[str] = frozenset()) -> FirstGuess:
        uses = set(INGREDIENTS) - without - ({"cloud"} if stations.cloud is None else set())
        months, heights, excess = len(stations.top), (0.0, 0.0), np.zeros((len(stations.top), 1))
        if len(stations.height):
            uses |= {"bundled"} if stations.bundled is not None and "background" in uses else set()
            heights = float(stations.height.min()), float(stations.height.max())
            if stations.cloud is not None:
                excess = (stations.cloud - stations.background).mean(axis=1, keepdims=True)
        return cls(months, heights, frozenset(uses), (None,) * len(stations.covariates), excess)

    def with_covariate(self, index: int, reading: Reading) -> FirstGuess:
        return replace(self, covariates=(*self.covariates[:index], reading, *self.covariates[index + 1 :]))

    def features(self, places: Places) -> np.ndarray:
        """(features, points), in the order of `rows`."""
        height, sine = places.height, places.direction[2].astype(places.top.dtype)
        within = np.clip(height, *self.heights)
        within += priors.HEIGHT_REACH * np.tanh((height - within) / priors.HEIGHT_REACH)
        parts = [
            within,
            height - within,
            places.above,
            places.upland * sine,
            places.snow,
            places.sea,
            places.relief,
        ]
        parts.append(places.background)
        if places.bundled is not None and "bundled" in self.uses:
            parts.append(places.bundled)
        if places.cloud is not None and "cloud" in self.uses:
            parts.append(places.cloud - self.cloud_excess.astype(places.top.dtype))
        pairs = zip(self.covariates, places.covariates, strict=True)
        parts += [reading.features(values, places.top) for reading, values in pairs if reading]
        return np.vstack(parts, dtype=places.top.dtype, casting="same_kind")

    def rows(self) -> dict[Feature, slice]:
        """Where each feature is in the column. A monthly one takes a row for each month."""
        sizes: dict[Feature, int] = dict.fromkeys(_ONE_ROW, 1)
        sizes |= dict.fromkeys(["background", *sorted(self.uses & {"bundled", "cloud"})], self.months)
        sizes |= {index: len(reading.offset) for index, reading in enumerate(self.covariates) if reading}
        ends = np.cumsum(list(sizes.values())).tolist()
        return {name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)}

    def trend(self) -> Trend:
        feature, corrections = self._matrices(), _Corrections()
        terrain = self._terrain(feature, corrections)
        pattern = self._pattern(feature, corrections)
        corrections.terms.append(priors.PATTERN_SD * pattern)
        corrections.annual_drifts.append(priors.ANNUAL_PATTERN_SD * pattern)
        return corrections.trend(pattern + terrain)

    def _terrain(self, feature: dict[Feature, np.ndarray], corrections: _Corrections) -> np.ndarray:
        """The part of G that is added to the background for the ground."""
        expected = np.zeros_like(feature["sea"])
        if "elevation" in self.uses:
            wave = feature["wave"] * (seasons.NORTHERN_WINTER if self.months > 1 else 0)
            expected += priors.HEIGHT_GAIN * feature["above"] + priors.HEIGHT_WAVE * wave
            corrections.terms.append(priors.HEIGHT_WAVE_SD * wave)
            corrections.mountain_drifts += [
                priors.HEIGHT_SD * feature["height"],
                priors.ABOVE_SD * feature["above"],
            ]
            # No station is beyond, so this one is never learned, and only widens the error.
            corrections.drifts.append(priors.HEIGHT_SD * feature["beyond"])
        if "relief" in self.uses:
            expected += priors.SNOW_GAIN * feature["snow"]
            corrections.mountain_drifts += [
                priors.ROUGHNESS_SD * feature["roughness"],
                priors.SNOW_SD * feature["snow"],
            ]
            corrections.drifts += [priors.RISE_SD * feature[side] for side in ("rise_north", "rise_east")]
        if "coast" in self.uses:
            corrections.drifts.append(priors.SEA_SD * feature["sea"])
            corrections.drifts += [priors.SEA_SIDE_SD * feature[side] for side in ("sea_north", "sea_east")]
        return expected

    def _pattern(self, feature: dict[Feature, np.ndarray], corrections: _Corrections) -> np.ndarray:
        """The background, moved toward each rival map by a share that the stations may change."""
        pattern = feature["background"] * ("background" in self.uses)
        if "bundled" in self.uses:
            year, waves = _year_and_seasons(feature["bundled"] - pattern)
            corrections.terms += [priors.BUNDLED_SD * year, priors.BUNDLED_SD * waves]
            pattern = pattern + priors.BUNDLED_SEASONS * waves
        if "cloud" in self.uses:
            corrections.terms.append(priors.CLOUD_SD * (feature["cloud"] - pattern))
            pattern = pattern + priors.CLOUD_SHARE * (feature["cloud"] - pattern)
        for index, reading in enumerate(self.covariates):
            if reading and reading.is_radiation:
                # An annual map knows nothing of the seasons.
                change = feature[index] - (
                    pattern if len(reading.offset) > 1 else _year_and_seasons(pattern)[0]
                )
                corrections.terms.append(priors.RADIATION_SD * change)
                pattern = pattern + priors.RADIATION_SHARE * change
            elif reading:
                corrections.terms.append(priors.COVARIATE_SD * feature[index])
                corrections.annual_drifts.append(priors.COVARIATE_SD / 2 * feature[index])
        return pattern

    def _matrices(self) -> dict[Feature, np.ndarray]:
        """For each feature, the (features, months) matrix whose value is that feature."""
        rows = self.rows()
        count, matrices = max(part.stop for part in rows.values()), {}
        for name, part in rows.items():
            matrices[name] = np.zeros((count, self.months))
            matrices[name][part] = np.eye(self.months) if part.stop - part.start == self.months else 1
        return matrices


@dataclass
class _Corrections:
    """The sdⱼ fⱼ as (features, months) matrices, by how their coefficients cⱼ may vary."""

    terms: list[np.ndarray] = field(default_factory=list)  # one cⱼ for all the months
    drifts: list[np.ndarray] = field(default_factory=list)  # one for the annual mean and one for each wave
    mountain_drifts: list[np.ndarray] = field(
        default_factory=list
    )  # the same; station models miss more of them
    annual_drifts: list[np.ndarray] = field(default_factory=list)  # one, for the annual mean alone

    def trend(self, guess: np.ndarray) -> Trend:
        annual = (
            np.array(self.mountain_drifts + self.drifts + self.annual_drifts).mean(axis=-1).T
        )  # (features, q)
        seasonal = annual.copy()
        seasonal[:, -len(self.annual_drifts) :] = 0
        own = np.full(annual.shape[1], priors.OWN_DRIFT)
        own[: len(self.mountain_drifts)] = priors.OWN_MOUNTAIN_DRIFT
        by_band = np.array([annual, seasonal][: len(seasons.bands(guess.shape[1]))])
        return Trend(guess, np.array(self.terms), by_band, own)


def _year_and_seasons(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    year = np.broadcast_to(matrix.mean(axis=1, keepdims=True), matrix.shape)
    return year, matrix - year
