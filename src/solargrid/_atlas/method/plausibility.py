"""Notice a network that is wrong together, through a shared calibration or unit."""

from typing import NamedTuple

import numpy as np

from solargrid._atlas.method import priors
from solargrid._atlas.method.places import Places
from solargrid.radiation._angstrom import default_at_height

# Far from the background is this share and this many of its errors. Sound networks stay within 12 %.
_FAR, _SIGMAS = 0.15, 3.5
# Or this share of the values exceed a cloudless sky, at half of the stations, while the network is this high.
_TOO_BRIGHT, _HIGH = 0.1, 0.08
_POLAR = np.sin(np.radians(55))


class Doubt(NamedTuple):
    departure: float  # of the median station from the background, as a share
    too_bright: bool


def doubt(clearness: np.ndarray, places: Places, bias: float = 0.0) -> Doubt | None:
    """``clearness`` is (stations, months), NaN in gaps. ``bias`` is the B to expect of such values."""
    known = np.isfinite(clearness.T)
    if not (given := known.any(axis=0)).any():
        return None
    weights = (places.top * known)[:, given]
    expected = places.background + priors.HEIGHT_GAIN * places.above + priors.SNOW_GAIN * places.snow
    found, expected = ((np.nan_to_num(k[:, given]) * weights).sum(axis=0) for k in (clearness.T, expected))
    departure = float(np.median(found / expected)) - 1
    # Over polar snow the sky is brighter than FAO's cloudless one.
    bright = (1.02 * np.add(*default_at_height(1000 * places.height)) < clearness.T) & (
        np.abs(places.direction[2]) < _POLAR
    )
    if (
        departure > _HIGH
        and bright.sum() >= _TOO_BRIGHT * known.sum()
        and 2 * bright.any(axis=0).sum() >= given.sum()
    ):
        return Doubt(departure, True)
    # Half of the field is taken to be shared by the stations. A part of the year is less sure than the whole.
    usual, annual = priors.COVARIANCE, priors.HARMONIC_SHARES[0]
    variance = priors.LEVEL[0] ** 2 + usual.field**2 / 2 + (usual.field**2 / 2 + usual.noise**2) / given.sum()
    variance = variance * places.variability[0, given].mean() + bias**2
    error = np.sqrt(variance * (annual if known.any(axis=1).all() else 2)) / np.median(
        expected / weights.sum(axis=0)
    )
    return Doubt(departure, False) if abs(departure) > max(_FAR, _SIGMAS * error) else None
