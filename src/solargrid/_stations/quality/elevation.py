"""Give every station an elevation."""

from typing import Any

import numpy as np

from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.quality.ground import ground_height
from solargrid._stations.records.rows import Sites

FILLED = Rule("elevation_filled", "note", "no elevation given; taken from the elevation model")
IMPOSSIBLE = Rule("elevation_range", "impossible", "no land lies at this elevation")
LOWEST, HIGHEST = -450, 8850  # the Dead Sea shore and Everest, in metres


def fill_elevation(sites: Sites, dem: Any, found: Findings) -> None:
    wrong = (sites.elevation < LOWEST) | (sites.elevation > HIGHEST)
    found.add(IMPOSSIBLE, "elevation", np.flatnonzero(wrong), value=sites.elevation[wrong])
    missing = np.flatnonzero(wrong | np.isnan(sites.elevation))
    if len(missing):
        sites.elevation[missing] = ground_height(sites.lat[missing], sites.lon[missing], dem).round()
        found.add(FILLED, "elevation", missing, value=sites.elevation[missing])
