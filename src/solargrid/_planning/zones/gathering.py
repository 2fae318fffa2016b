"""Walk an atlas once, and add up each zone's cells."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solargrid._planning.land.areas import cell_areas
from solargrid._planning.land.dem import DemOnMap
from solargrid._planning.land.overlay import Overlay
from solargrid._planning.land.usable import Limits
from solargrid._planning.layers.layer import Layer
from solargrid._planning.layers.mapping import LayerMapper
from solargrid._planning.maps import Maps
from solargrid._planning.threshold import Threshold
from solargrid._planning.zones.potential import Potential
from solargrid._planning.zones.tally import Tally
from solargrid._regions.grid import Window
from solargrid._units import MONTH_NAMES, Unit

Row = dict[str, float]


class _Sums:
    """One zone's tallies: radiation and its error for each row of the table, and monthly means besides."""

    def __init__(self, limit: Threshold | None, monthly: bool, has_months: bool) -> None:
        self._limit, self._monthly = limit, monthly
        periods = range(12 if monthly else 1)
        self._values = [Tally(limit.kwh if limit else None) for _ in periods]
        self._errors = [Tally(None, spread=False) for _ in periods]
        self._months = [Tally(None, spread=False) for _ in range(12 * (has_months and not monthly))]
        self.potential = Potential()

    def add(self, bands: list[np.ndarray], cells: np.ndarray, areas: np.ndarray) -> None:
        for tally, band in zip(self._values + self._errors + self._months, bands, strict=True):
            tally.add(band[cells], areas)

    def rows(self, unit: Unit) -> Iterator[Row]:
        for month, (values, errors) in enumerate(zip(self._values, self._errors, strict=True), start=1):
            radiation = values.statistics() | {"stderr": errors.mean}
            row: Row = ({"month": month} if self._monthly else {}) | {"mapped_km2": values.area}
            row |= {f"ghi_{key}_{unit.suffix}": value * unit.per_kwh for key, value in radiation.items()}
            if self._limit:
                above = values.area_above if values.area else np.nan
                row |= {"area_above_km2": above, "area_above_pct": 100 * above / (values.area or 1)}
            for name, tally in zip(MONTH_NAMES, self._months, strict=False):
                row[f"ghi_{name[:3].lower()}_{unit.suffix}"] = tally.mean * unit.per_kwh
            yield row


@dataclass
class Gathering:
    maps: Maps
    zones: Overlay
    excluded: Overlay | None
    limits: Limits
    dem: DemOnMap | None
    mapper: LayerMapper | None
    threshold: Threshold | None
    monthly: bool
    _layers: dict[str, Layer] = field(default_factory=dict)  # without their values

    def rows(self, unit: Unit, density: float) -> Iterator[Row]:
        """Each zone's, with its position as ``zone``. Outside the atlas the potential is unknown, not 0."""
        for index, sums in self._summed():
            for row in sums.rows(unit):
                month = int(row["month"]) if self.monthly else None
                more = sums.potential.columns(self._layers, density, unit, month) if row["mapped_km2"] else {}
                yield {"zone": index} | row | more

    def _summed(self) -> Iterator[tuple[int, _Sums]]:
        """Each zone as soon as its last tile is read, so that only the unfinished ones take memory."""
        maps = self.maps
        tallied = (
            ["ghi", "ghi_stderr"]
            if self.monthly
            else ["ghi_annual", "ghi_annual_stderr", *["ghi"] * maps.monthly]
        )
        names = list(dict.fromkeys([*tallied, *maps.having("ghi_annual_stderr")]))
        windows = [window for window in maps.windows() if len(self.zones.touching(window))]
        tiles_left = Counter(index for window in windows for index in self.zones.touching(window))
        blank = _Sums(self.threshold, self.monthly, maps.monthly)
        yield from ((index, blank) for index in range(len(self.zones)) if index not in tiles_left)
        allowed = self.zones.without(self.excluded) if self.excluded else self.zones
        unfinished: dict[int, _Sums] = {}
        for window, values in maps.tiles(names, only=windows, label="Zones"):
            areas = cell_areas(maps.grid, window).ravel()
            bands = [band for name in tallied for band in values[name].reshape(-1, areas.size)]
            covers = {index: self.zones.cover(index, window) for index in self.zones.touching(window)}
            free = {index: allowed.cover(index, window) for index in covers} if self.excluded else covers
            usable, layers = self._usable(window, values, [cells for cells, _ in free.values()])
            for index, (cells, shares) in covers.items():
                sums = unfinished.setdefault(index, _Sums(self.threshold, self.monthly, maps.monthly))
                sums.add(bands, cells, shares * areas[cells])
                cells, shares = free[index]
                sums.potential.add(layers, cells, shares * areas[cells] * usable[cells])
                tiles_left[index] -= 1
                if not tiles_left[index]:
                    yield index, unfinished.pop(index)

    def _usable(
        self, window: Window, values: dict[str, np.ndarray], covered: list[np.ndarray]
    ) -> tuple[np.ndarray, dict[str, Layer]]:
        """The share of each cell that is within the limits, and the layers wherever that is not 0."""
        mapped = (
            np.isfinite(values["ghi"]).all(axis=0) if self.maps.monthly else np.isfinite(values["ghi_annual"])
        )
        usable = np.zeros(mapped.shape)
        usable.reshape(-1)[np.concatenate(covered)] = 1
        usable *= mapped
        if self.limits:
            usable[usable > 0] = self.limits.shares(self.maps, self.dem, window, usable > 0)
        layers = self.mapper(window, values, usable > 0) if self.mapper else {}
        self._layers = {stem: layer._replace(values=np.empty(0)) for stem, layer in layers.items()}
        return usable.ravel(), layers
