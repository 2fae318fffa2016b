"""Give every station an elevation."""

from __future__ import annotations

import numpy as np

from solargrid._messages import (
    phrase,
)
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.quality.ground import ground_height
from solargrid._stations.records.rows import Sites
from solargrid._types import RasterSource

FILLED = Rule("elevation_filled", "note", phrase("no elevation given; taken from the elevation model"))
IMPOSSIBLE = Rule("elevation_range", "impossible", phrase("no land lies at this elevation"))
LOWEST, HIGHEST = -450, 8850  # the Dead Sea shore and Everest, in metres


def fill_elevation(sites: Sites, dem: RasterSource | None, found: Findings) -> None:
    wrong = (sites.elevation < LOWEST) | (sites.elevation > HIGHEST)
    found.add(IMPOSSIBLE, "elevation", np.flatnonzero(wrong), value=sites.elevation[wrong])
    missing = np.flatnonzero(wrong | np.isnan(sites.elevation))
    if len(missing):
        sites.elevation[missing] = ground_height(sites.lat[missing], sites.lon[missing], dem).round()
        found.add(FILLED, "elevation", missing, value=sites.elevation[missing])
