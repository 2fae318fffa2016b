"""How annual radiation varies between years: a default by climate, corrected by the stations' years.

    log CV = log default + f

f is a Gaussian process, which each station observes with the error of a standard deviation from few years.
Neighbours lived through the same years, and so share most of that error. Far from the stations f is zero.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from solargrid._fields.background import background_field
from solargrid._kriging.space import EARTH_RADIUS, compact_groups, unit_vectors
from solargrid._messages import Phrase, counted, phrase
from solargrid._stations.normals.dataset import by_year_of, observations, sites_of
from solargrid._stations.years.scatter import annual_scatter
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation import monthly_extraterrestrial

# It is cloud that varies, so clear climates are steady: the CV at these annual clearness indices.
_CLEARNESS, _DEFAULT = (0.35, 0.70), (0.047, 0.021)
PERSISTENCE = 0.25  # correlation of one year with the next
# Standard deviation and range in km of the two parts of f, and what one station adds of its own.
_SCALES, _OWN = ((0.4, 2000), (0.15, 300)), 0.15
_SHARED_SAMPLING, _SHARED_KM = 0.8, 400
_MOST_PLACES = 400
_STEP = 0.5  # degrees between the nodes at which the field is computed


@dataclass(frozen=True)
class Variability:
    points: np.ndarray  # (place, 3), Earth-centred km
    weights: np.ndarray
    stations: int = 0  # from which it was learned

    @property
    def learned(self) -> bool:
        return self.stations > 0

    @property
    def basis(self) -> Phrase:
        if not self.learned:
            return phrase(
                "No station has enough single years, so the year-to-year variation is a default for the "
                "climate."
            )
        return counted(
            "The year-to-year variation is learned from one station's years, and leans on a "
            "default for the climate.",
            "The year-to-year variation is learned from {count:,} stations' years, and leans on a "
            "default for the climate.",
            self.stations,
        )

    def at(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """The standard deviation of annual radiation as a share of its mean. The arguments broadcast."""
        lat, lon = np.broadcast_arrays(np.asarray(lat, float), np.asarray(lon, float))
        known = np.isfinite(lat + lon)
        row, north = np.divmod((lat[known].clip(-90, 90 - 1e-9) + 90) / _STEP, 1)
        column, east = np.divmod((lon[known] + 180) % 360 / _STEP, 1)
        nodes = np.zeros((round(180 / _STEP) + 1, round(360 / _STEP) + 2))
        corners = [(row.astype(int) + up, column.astype(int) + right) for up in (0, 1) for right in (0, 1)]
        for corner in corners:
            nodes[corner] = 1
        rows, columns = np.nonzero(nodes)
        for part in np.array_split(np.arange(len(rows)), -(-len(rows) // 10_000)) if len(rows) else ():
            nodes[rows[part], columns[part]] = self._exact(
                rows[part] * _STEP - 90, columns[part] * _STEP - 180
            )
        shares = (y * x for y in (1 - north, north) for x in (1 - east, east))
        result = np.full(lat.shape, np.nan)
        result[known] = sum(share * nodes[corner] for share, corner in zip(shares, corners, strict=True))
        return result

    def _exact(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        distance = cdist(EARTH_RADIUS * unit_vectors(lat, lon), self.points)
        return default_variation(lat, lon) * np.exp(_covariance(distance) @ self.weights)

    @staticmethod
    def of_mean(years: int) -> float:
        """The variation of a mean over that many years in a row, as a share of one year's.

        >>> [round(Variability.of_mean(years), 2) for years in (1, 10, 25)]
        [1.0, 0.4, 0.26]
        """
        r = PERSISTENCE
        return float(np.sqrt(((1 + r) / (1 - r) - 2 * r * (1 - r**years) / (years * (1 - r) ** 2)) / years))


def default_variation(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    top = monthly_extraterrestrial(lat) * MONTH_WEIGHTS
    # A sunny year is a matter of regions, so the climate is that of the surroundings.
    around = [
        ((lat + north).clip(-90, 90), lon + east) for north in (-_STEP, _STEP) for east in (-_STEP, _STEP)
    ]
    ghi = np.mean([background_field().sample(*point).T for point in [(lat, lon), *around]], axis=0) * top
    # Where a few summer months bring most of the year, fewer spells of weather average out.
    concentration = np.sqrt(12 * (ghi**2).sum(axis=1)) / ghi.sum(axis=1)
    return np.interp(ghi.sum(axis=1) / top.sum(axis=1), _CLEARNESS, _DEFAULT) * concentration


def variability(stations: xr.Dataset | None) -> Variability:
    """From all the stations' years, whatever period their means have. Small, and can be pickled."""
    if stations is None or (record := by_year_of(observations(stations))) is None:
        return Variability(np.empty((0, 3)), np.empty(0))
    sites = sites_of(stations)
    scatter, freedom = annual_scatter(record, sites)
    if not len(used := np.flatnonzero(freedom > 0)):
        return variability(None)
    lat, lon = sites.lat[used], sites.lon[used]
    points = EARTH_RADIUS * unit_vectors(lat, lon)
    found = np.column_stack([points, np.log(scatter[used] / default_variation(lat, lon)), freedom[used]])
    groups = compact_groups(points.T, -(-len(used) // _MOST_PLACES))
    found = np.array([np.median(found[group], axis=0) for group in groups])
    return Variability(found[:, :3], _weights(found[:, :3], found[:, 3], found[:, 4]), len(used))


def _covariance(km: np.ndarray) -> np.ndarray:
    """Matérn's, which leaves no cusp at a station."""
    return np.sum([size**2 * (1 + km / scale) * np.exp(-km / scale) for size, scale in _SCALES], axis=0)


def _weights(points: np.ndarray, departure: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    distance, sampling = cdist(points, points), 1 / np.sqrt(2 * freedom)
    shared = _SHARED_SAMPLING * np.exp(-distance / _SHARED_KM) * np.outer(sampling, sampling)
    own, extra = _OWN**2 + (1 - _SHARED_SAMPLING) * sampling**2, np.zeros(len(points))
    for _ in range(6):  # a station that is at odds with the rest loses its say
        precision = np.linalg.inv(_covariance(distance) + shared + np.diag(own + extra))
        weights, variance = precision @ departure, 1 / precision.diagonal()
        extra = ((weights * variance) ** 2 - 4 * (variance - extra)).clip(0)
    return weights
