"""A zone's usable land, the means of layers over it, and what it could produce."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from solargrid._errors import InputError
from solargrid._planning.layers.columns import band_names, in_unit
from solargrid._planning.layers.layer import Layer
from solargrid._units import DAYS_IN_YEAR, Unit

DENSITY = 50.0  # MWp for each km² of a plant, roads and gaps included: modules then cover a quarter of it
_FULL = 250.0  # MWp in a km² of the best modules, edge to edge


def check_density(density: float) -> None:
    if not isinstance(density, Real) or not 0 < density <= _FULL:
        raise InputError(
            f"The density is {density!r}. Give MWp per km² of land, which is W/m², up to {_FULL:g}. "
            f"Plants have about {DENSITY:g}."
        )


@dataclass
class Potential:
    km2: float = 0.0
    sums: dict[str, np.ndarray] = field(default_factory=dict)  # of each layer's bands times area

    def add(self, layers: Mapping[str, Layer], cells: np.ndarray, areas: np.ndarray) -> None:
        cells, areas = cells[areas > 0], areas[areas > 0]
        self.km2 += areas.sum()
        for stem, layer in layers.items():
            bands = layer.values.reshape(len(layer.bands) or 1, -1)
            self.sums[stem] = self.sums.get(stem, 0) + bands[:, cells] @ areas

    def columns(
        self, layers: Mapping[str, Layer], density: float, unit: Unit, month: int | None
    ) -> dict[str, float]:
        """``layers`` only describes them. With a ``month``, its means stand in place of the year's."""
        row = {"usable_km2": self.km2, "potential_gw": self.km2 * density / 1e3}
        yields = [stem for stem in layers if stem.startswith("pvout") and stem.endswith("annual")]
        for stem in sorted(yields, key=lambda name: name != "pvout_annual")[:1]:
            for kind in ("", "_stderr"):
                row[f"potential{kind}_twh_year"] = (
                    self._sum(stem + kind, layers)[0] * density * DAYS_IN_YEAR / 1e6
                )
        for stem, layer in layers.items():
            factor, suffix = in_unit(layer, unit)
            means = self._sum(stem, layers) * factor / (self.km2 or math.nan)
            base, period = stem.split("_annual")[0].removesuffix("_monthly"), "month" in layer.dims
            if "season" in layer.dims:
                row |= {
                    f"{name}_{suffix}": mean
                    for name, mean in zip(band_names(stem, layer), means, strict=True)
                }
            elif month and period:
                row[f"{base}_mean_{suffix}"] = means[month - 1]
            elif not period and not (month and f"{base}_monthly" in layers):
                row[f"{base}_{'stderr' if stem.endswith('stderr') else 'mean'}_{suffix}"] = means[0]
        return row

    def _sum(self, stem: str, layers: Mapping[str, Layer]) -> np.ndarray:
        return self.sums.get(stem, np.zeros(len(layers[stem].bands) or 1))
