"""Twelve correlated months as independent components: the annual mean, and waves through the year."""

import numpy as np

from solargrid._atlas import priors

# Zero at the June solstice, 5.7 months into the year.
_ANGLE = 2 * np.pi * (np.arange(12) + 0.5 - 5.7) / 12
NORTHERN_WINTER = -np.cos(_ANGLE)


def bands(months: int) -> tuple[slice, ...]:
    return (slice(0, 1), slice(1, 12)) if months > 1 else (slice(0, 1),)


def mixing(scale: np.ndarray) -> np.ndarray:
    """(components, months). Components of unit variance give each month the variance ``scale ** 2``."""
    mean, yearly, half_yearly, rest = priors.HARMONIC_SHARES
    if len(scale) == 1:
        return np.sqrt([[mean]])
    waves = [np.sqrt(2) * wave(number * _ANGLE) for number in range(1, 6) for wave in (np.cos, np.sin)]
    shares = [mean, *[yearly / 2] * 2, *[half_yearly / 2] * 2, *[rest / 7] * 7]
    return np.sqrt(shares)[:, None] * np.array([np.ones(12), *waves, (-1.0) ** np.arange(12)]) * scale


def month_scale(errors: np.ndarray) -> np.ndarray:
    """How hard each month is to predict, with a mean square of 1, from errors by (station, month)."""
    known = np.isfinite(errors)
    sums, counts = (_smoothed(part.sum(axis=0)) for part in (np.where(known, errors, 0) ** 2, known))
    if sums.sum() < 1e-12:
        return np.ones(errors.shape[1])
    variance = (sums * counts.sum() / sums.sum() + priors.MONTH_SCALE_WEIGHT) / (
        counts + priors.MONTH_SCALE_WEIGHT
    )
    return np.sqrt(variance / variance.mean())


def _smoothed(monthly: np.ndarray) -> np.ndarray:
    return (np.roll(monthly, 1) + 2 * monthly + np.roll(monthly, -1)) / 4
