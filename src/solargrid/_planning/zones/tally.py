"""Area-weighted statistics of a zone, gathered tile by tile in memory that does not grow with its size."""

import numpy as np

STATISTICS = ("mean", "min", "q10", "median", "q90", "max")
_STEP = 0.001  # kWh/m²/day: the width of the classes from which percentiles are read


class Tally:
    """One map's values in one zone."""

    def __init__(self, threshold: float | None, *, spread: bool = True) -> None:
        self._threshold, self._spread = threshold, spread
        self.area = self.area_above = self._sum = 0.0
        self._low, self._high = np.inf, -np.inf
        self._first = 0
        self._classes: np.ndarray = np.zeros(0)

    def add(self, values: np.ndarray, areas: np.ndarray) -> None:
        known = np.isfinite(values)
        if not known.all():
            values, areas = values[known], areas[known]
        if not values.size:
            return
        self.area += areas.sum()
        self._sum += values @ areas
        if self._threshold is not None:
            self.area_above += areas[values > self._threshold].sum()
        if self._spread:
            self._low, self._high = min(self._low, float(values.min())), max(self._high, float(values.max()))
            self._classify(np.rint(values / _STEP).astype(int), areas)

    def _classify(self, classes: np.ndarray, areas: np.ndarray) -> None:
        first = min(classes.min(), self._first) if self._classes.size else classes.min()
        offset = self._first - first if self._classes.size else 0
        counted: np.ndarray = np.bincount(classes - first, areas, minlength=offset + self._classes.size)
        counted[offset : offset + self._classes.size] += self._classes
        self._first, self._classes = first, counted

    @property
    def mean(self) -> float:
        return self._sum / self.area if self.area else np.nan

    def statistics(self) -> dict[str, float]:
        """A percentile is the least value at or below which that share of the area lies."""
        if not self.area:
            return dict.fromkeys(STATISTICS, np.nan)
        below = np.cumsum(self._classes)
        classes = self._first + np.searchsorted(below, np.array([0.1, 0.5, 0.9]) * below[-1])
        percentiles = np.clip(classes * _STEP, self._low, self._high)
        return dict(zip(STATISTICS, (self.mean, self._low, *percentiles, self._high), strict=True))
