"""Notice a network that is wrong together, through a shared calibration or unit."""

from typing import NamedTuple

import numpy as np

from solargrid._atlas.method import priors
from solargrid._atlas.method.places import Places
from solargrid.radiation._angstrom import default_at_height

# Far from the background is this share and this many of its errors. Sound networks stay within 12 %.
_FAR, _SIGMAS = 0.15, 3.5
_FAR_ALONE = 0.25  # one or two stations may well stand in a climate of their own
# Or this share of the values exceed a cloudless sky, at half of the stations, while the network is this high.
_TOO_BRIGHT, _HIGH = 0.1, 0.08
_POLAR = np.sin(np.radians(55))


class Doubt(NamedTuple):
    departure: float  # of the median station from the background, as a share
    too_bright: bool


def against_background(clearness: np.ndarray, places: Places) -> tuple[float, float]:
    """The median station's K less the first guess's, and as a share. ``clearness`` is (stations, months)."""
    weights = places.top * np.isfinite(clearness.T)
    if not (given := weights.any(axis=0)).any():
        return 0.0, 0.0
    expected = places.background + priors.HEIGHT_GAIN * places.above + priors.SNOW_GAIN * places.snow
    found, expected = (
        np.average(np.nan_to_num(k[:, given]), axis=0, weights=weights[:, given])
        for k in (clearness.T, expected)
    )
    return float(np.median(found - expected)), float(np.median(found / expected)) - 1


def doubt(
    clearness: np.ndarray, places: Places, bias: float = 0.0, *, too_bright: bool = False
) -> Doubt | None:
    """``clearness`` is (stations, months), NaN in gaps. ``bias`` is the B to expect of such values.

    ``too_bright`` says that many exceeded a cloudless sky, even if those have been dropped since.
    """
    difference, departure = against_background(clearness, places)
    known = np.isfinite(clearness.T)
    count = known.any(axis=0).sum()
    if departure > _HIGH:
        cloudless = 1.02 * np.add(*default_at_height(1000 * places.height))
        # Over polar snow the sky is brighter than FAO's cloudless one.
        bright = (cloudless < clearness.T) & (np.abs(places.direction[2]) < _POLAR)
        widespread = bright.sum() >= _TOO_BRIGHT * known.sum() and 2 * bright.any(axis=0).sum() >= count
        if widespread or too_bright:
            return Doubt(departure, True)
    if abs(departure) <= (_FAR if count > 2 else _FAR_ALONE):
        return None
    # Half of the field is taken to be shared by the stations. A part of the year is less sure than the whole.
    usual, share = priors.COVARIANCE, priors.HARMONIC_SHARES[0] if known.any(axis=1).all() else 2
    variance = priors.LEVEL[0] ** 2 + usual.field**2 / 2 + (usual.field**2 / 2 + usual.noise**2) / count
    variance = variance * places.variability[0, known.any(axis=0)].mean() + bias**2
    return Doubt(departure, False) if difference**2 > _SIGMAS**2 * share * variance else None
