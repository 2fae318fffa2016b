"""Where a station's radiation values come from, for legends and tables."""

import numpy as np
import xarray as xr

from solargrid._messages import phrase

# The wording for people, and the marker.
SOURCES = {
    "measured": (phrase("Measured or given"), "o"),
    "satellite": (phrase("From a satellite"), "*"),
    "reanalysis": (phrase("From a reanalysis"), "h"),
    "computed": (phrase("Computed by the publisher"), "X"),
    "angstrom": (phrase("From sunshine (Ångström-Prescott)"), "^"),
    "bird": (phrase("From sunshine (Bird and Hulstrom)"), "v"),
    "berlyand": (phrase("From station cloud (Berlyand)"), "s"),
    "berlyand_grid": (phrase("From the cloud grid (Berlyand)"), "D"),
    "hargreaves": (phrase("From temperature (Hargreaves)"), "P"),
}


def main_sources(stations: xr.Dataset) -> np.ndarray:
    """For each station the source of most of its months, or "" if it has no values."""
    if "source" not in stations or not stations.sizes["station"]:
        return np.full(stations.sizes["station"], "")
    sources = stations["source"].transpose("station", ...).to_numpy().reshape(stations.sizes["station"], -1)
    counts = np.array([(sources == key).sum(axis=1) for key in SOURCES])
    return np.where(counts.any(axis=0), np.array(list(SOURCES))[counts.argmax(axis=0)], "")
