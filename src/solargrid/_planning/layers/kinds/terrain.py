"""``shaded`` and ``slope``: under the terrain's horizon, on the horizontal and on the ground itself."""

import numpy as np

from solargrid._planning.layers.layer import Asked, Kind, Layers, Places, monthly_and_annual
from solargrid._shade.exposure import LEVEL, SLOPE, Surface


def _kind(stem: str, surface: Surface, what: str) -> Kind:
    def make(places: Places, _: Asked) -> Layers:
        assert places.shade is not None
        exposure = places.shade.on(surface)
        if surface.follows_ground:
            return monthly_and_annual(stem, places.sky.on(exposure), what)
        # The horizontal sees the bright band edge on. A hill is not credited with more than it hides.
        level = places.sky.on(exposure._replace(band=0 * exposure.band))
        return monthly_and_annual(stem, np.minimum(level, places.ghi), what)

    return Kind(make, surface=lambda _: surface, needs_dem=True)


SHADED = _kind("ghi_shaded", LEVEL, "global horizontal irradiation under the terrain's horizon")
SLOPING = _kind("ghi_slope", SLOPE, "global irradiation on the ground's slope, under the terrain's horizon")
