"""Twelve correlated months as independent components: the annual mean, and waves through the year."""

import numpy as np

from solargrid._atlas.method import priors

# Zero at the June solstice, 5.7 months into the year.
_ANGLE = 2 * np.pi * (np.arange(12) + 0.5 - 5.7) / 12
NORTHERN_WINTER = -np.cos(_ANGLE)
_WAVES = np.array(
    [
        np.ones(12),
        *(np.sqrt(2) * wave(number * _ANGLE) for number in range(1, 6) for wave in (np.cos, np.sin)),
        (-1.0) ** np.arange(12),
    ]
)
_GROUP = np.repeat(np.arange(4), [1, 2, 2, 7])  # each wave's place in HARMONIC_SHARES


def bands(months: int) -> tuple[slice, ...]:
    return (slice(0, 1), slice(1, 12)) if months > 1 else (slice(0, 1),)


def mixing(months: int, errors: np.ndarray | None = None) -> np.ndarray:
    """(components, months), such that components of unit variance give the average month unit variance.

    ``errors`` by (station, month), NaN in gaps, show which months and which waves are hard to predict.
    """
    shares, scale = np.array(priors.HARMONIC_SHARES), np.ones(12)
    if months == 1:
        return np.sqrt(shares[:1, None])
    if errors is not None:
        known = np.isfinite(errors)
        sums, counts = (_smoothed(part.sum(axis=0)) for part in (np.where(known, errors, 0) ** 2, known))
        variance = _relative(sums, counts, priors.MONTH_SCALE_WEIGHT)
        scale = np.sqrt(variance / variance.mean())
        whole = errors[known.all(axis=1)] / scale @ _WAVES.T
        sums, counts = np.bincount(_GROUP, (whole**2).sum(axis=0)), np.bincount(_GROUP) * len(whole)
        seasonal = shares[1:] * _relative(
            (sums / shares * np.bincount(_GROUP))[1:], counts[1:], priors.WAVE_WEIGHT
        )
        shares[1:] = seasonal * shares[1:].sum() / seasonal.sum()
    return np.sqrt(shares / np.bincount(_GROUP))[_GROUP, None] * _WAVES * scale


def _relative(sums: np.ndarray, counts: np.ndarray, weight: float) -> np.ndarray:
    """Mean squares as multiples of their pooled mean, shrunk toward 1."""
    if sums.sum() < 1e-12:
        return np.ones(len(sums))
    return (sums * counts.sum() / sums.sum() + weight) / (counts + weight)


def _smoothed(monthly: np.ndarray) -> np.ndarray:
    return (np.roll(monthly, 1) + 2 * monthly + np.roll(monthly, -1)) / 4
