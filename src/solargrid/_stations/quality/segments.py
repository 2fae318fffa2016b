"""Find the stretches of a monthly series that lie at another level than they should."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

SIGNIFICANCE = 4.5  # standard errors; high, because every stretch of the record is a candidate


class Record(NamedTuple):
    """Logarithms, in order of time."""

    ratio: np.ndarray  # of the instrument to a witness; the instrument alone where there is none
    own: np.ndarray  # the instrument alone
    month: np.ndarray


def departures(
    record: Record, usual: float | None, least: float, shortest: int
) -> Iterator[tuple[int, int, float]]:
    """Yield start, stop and log change of each stretch that is at the wrong level.

    It must be off by the fraction ``least`` for ``shortest`` months.
    ``usual`` is the ratio to expect of a sound instrument, if that is known.
    """
    threshold = -np.log1p(-least)
    series = _without_seasons(record.ratio, record.month)
    smooth = _running_median(series, 5)
    if np.ptp(smooth) < threshold:
        return
    noise = max(1.4826 * float(np.median(np.abs(np.diff(series)))) / np.sqrt(2), 0.01)
    # Limit the pull of single wild months without blurring the edges of a step.
    series = series.clip(smooth - 3 * noise, smooth + 3 * noise)
    parts = [slice(*pair) for pair in pairwise([0, *_breaks(series, noise, shortest), len(series)])]
    # Dirt and age make sensors read low, so with nothing else to go by, trust the higher level.
    sound = _sound_months(series, parts, float(np.quantile(smooth, 0.75)) if usual is None else usual)
    own = _without_seasons(record.own, record.month)
    for part in _runs(parts, series - series[sound].mean(), threshold):
        change, length = series[part].mean() - series[sound].mean(), part.stop - part.start
        error = noise * np.sqrt(1 / length + 1 / sound.sum())
        # If this instrument hardly moved, it is the witness that changed.
        to_blame = (own[part].mean() - own[sound].mean()) * np.sign(change) > abs(change) / 2
        # A faulty sensor can distort the seasons, and removing those must not condemn its good years.
        plain = (np.median(record.ratio[part]) - np.median(record.ratio[sound])) * np.sign(change)
        large = abs(change) > SIGNIFICANCE * error and plain > abs(change) / 2
        if length >= shortest and large and to_blame:
            yield part.start, part.stop, float(change)


def _runs(parts: list[slice], offset: np.ndarray, threshold: float) -> Iterator[slice]:
    """Join neighbouring parts that are off in the same direction: a drift is a staircase of them."""

    def direction(part: slice) -> float:
        return np.sign(offset[part].mean()) * (abs(offset[part].mean()) > threshold)

    for sign, group in groupby(parts, direction):
        if sign:
            run = list(group)
            yield slice(run[0].start, run[-1].stop)


def _running_median(series: np.ndarray, width: int) -> np.ndarray:
    windows = sliding_window_view(np.pad(series, width // 2, "reflect"), width)
    return np.sort(windows, axis=1)[:, width // 2]


def _without_seasons(series: np.ndarray, month: np.ndarray) -> np.ndarray:
    """The seasons are measured from a running level, so that a step does not leak into them."""
    swing = series - _running_median(series, 13)
    counts = np.bincount(month, minlength=13)
    starts, ranked = np.cumsum(counts) - counts, swing[np.lexsort((swing, month))]
    medians = (ranked[(starts + (counts - 1) // 2)[month]] + ranked[(starts + counts // 2)[month]]) / 2
    return series - medians


def _breaks(series: np.ndarray, noise: float, shortest: int) -> list[int]:
    """Cut out the stretch that differs most from the rest, then repeat in each piece.

    This is circular binary segmentation (Olshen and others, 2004).
    """
    breaks: list[int] = []
    pieces = [(0, len(series))]
    while pieces:
        first, last = pieces.pop()
        if last - first <= shortest:
            continue
        start, stop, contrast = _oddest_stretch(series[first:last])
        if contrast > SIGNIFICANCE * noise:
            cuts = sorted({first, first + start, first + stop, last})
            breaks += cuts[1:-1]
            pieces += pairwise(cuts)
    return sorted(breaks)


def _oddest_stretch(series: np.ndarray) -> tuple[int, int, float]:
    size = len(series)
    running = np.append(0, np.cumsum(series - series.mean()))
    lengths = np.arange(1, size)
    # Row i holds the sums of the stretches that start at i; those that run past the end are NaN.
    ends = sliding_window_view(np.append(running[1:], np.full(size - 2, np.nan)), size - 1)
    contrast = np.abs(ends - running[:-1, None]) / np.sqrt(lengths * (size - lengths) / size)
    start, index = np.unravel_index(np.nanargmax(contrast), contrast.shape)
    return int(start), int(start + lengths[index]), float(contrast[start, index])


def _sound_months(series: np.ndarray, parts: list[slice], usual: float) -> np.ndarray:
    """The months at the level most likely to be right: near the usual one, and well supported.

    A sensor can be wrong for most of its record, so the longest level is not simply taken.
    """
    levels = np.concatenate([np.full(part.stop - part.start, series[part].mean()) for part in parts])
    alike = np.abs(levels - levels[[part.start for part in parts], None]) < 0.03
    support = alike.sum(axis=1)
    distance = np.array([series[part].mean() - usual for part in parts])
    score = 0.25 * np.log(support) - 0.5 * (distance / 0.1) ** 2
    return alike[np.argmax(np.where(support >= min(12, support.max()), score, -np.inf))]
