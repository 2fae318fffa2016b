"""Twelve correlated months as independent components: the annual mean, and eleven waves through the year.

    months (…, 12) = components (…, 12) @ mixing (12, 12)
    mixing[w, m] = √share[w] × wave[w, m] × scale[m]

The waves are orthogonal, with a mean square of one. The shares sum to one, and the scales' squares average
one. So components of unit variance give the average month unit variance.
"""

import numpy as np

from solargrid._atlas.method import priors

# Zero at the June solstice, 5.7 months into the year.
_ANGLE = 2 * np.pi * (np.arange(12) + 0.5 - 5.7) / 12
NORTHERN_WINTER = -np.cos(_ANGLE)  # (12,)
_WAVES = np.array(
    [
        np.ones(12),
        *(np.sqrt(2) * wave(number * _ANGLE) for number in range(1, 6) for wave in (np.cos, np.sin)),
        (-1.0) ** np.arange(12),
    ]
)  # (waves, months)
_GROUP_SIZES = np.array([1, 2, 2, 7])  # the waves that divide each of HARMONIC_SHARES among them
_GROUP = np.repeat(np.arange(4), _GROUP_SIZES)


def bands(months: int) -> tuple[slice, ...]:
    """The components that share a covariance: the annual mean, and all the waves."""
    return (slice(0, 1), slice(1, 12)) if months > 1 else (slice(0, 1),)


def mixing(months: int, errors: np.ndarray | None = None) -> np.ndarray:
    """(components, months). ``errors``, (stations, 12) with NaN in gaps, adapt the shares and the scales."""
    shares, scale = np.array(priors.HARMONIC_SHARES), np.ones(12)
    if months == 1:
        return np.sqrt(shares[:1, None])
    if errors is not None:
        scale = _month_scales(errors)
        shares[1:] = _wave_shares(errors[np.isfinite(errors).all(axis=1)] / scale, shares[1:])
    return np.sqrt(shares / _GROUP_SIZES)[_GROUP, None] * _WAVES * scale


def _month_scales(errors: np.ndarray) -> np.ndarray:
    """(12,): how hard each month is to predict."""
    known = np.isfinite(errors)
    sums, counts = (_smoothed(part.sum(axis=0)) for part in (np.where(known, errors, 0) ** 2, known))
    variance = _relative(sums, counts, priors.MONTH_SCALE_WEIGHT)
    return np.sqrt(variance / variance.mean())


def _wave_shares(errors: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """(3,): the seasonal shares, divided anew by the errors of whole years. Their sum stays."""
    sums = np.bincount(_GROUP, ((errors @ _WAVES.T) ** 2).sum(axis=0))[1:]
    sizes = _GROUP_SIZES[1:]
    shares = expected * _relative(sums * sizes / expected, sizes * len(errors), priors.WAVE_WEIGHT)
    return shares * expected.sum() / shares.sum()


def _relative(sums: np.ndarray, counts: np.ndarray, weight: float) -> np.ndarray:
    """Mean squares as multiples of their pooled mean, shrunk toward 1."""
    if sums.sum() < 1e-12:
        return np.ones(len(sums))
    return (sums * counts.sum() / sums.sum() + weight) / (counts + weight)


def _smoothed(monthly: np.ndarray) -> np.ndarray:
    return (np.roll(monthly, 1) + 2 * monthly + np.roll(monthly, -1)) / 4
