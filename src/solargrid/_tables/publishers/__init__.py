"""Stage 2: the formats of known downloads, one module for each publisher.

A module's ``describe`` looks at the `Top` of a table, and returns its `Format` if it knows it. To add a
publisher, write that function and name the module below. No other stage changes.
"""

from solargrid._tables.common.sheet import PLAIN, Format
from solargrid._tables.publishers import (
    bom,
    campbell,
    cams,
    climwat,
    dssat,
    epw,
    inmet,
    irimo,
    knmi,
    meteostat,
    noaa,
    nsrdb,
    open_meteo,
    power,
    pvgis,
    wmo,
)
from solargrid._tables.publishers.top import Top

_PUBLISHERS = (
    epw, wmo, campbell, dssat, climwat, power, pvgis, nsrdb, cams, open_meteo, knmi, inmet, bom, irimo, noaa,
    meteostat,
)  # fmt: skip
# Those that also deliver JSON: a key near its start, and a function that rewrites it as their CSV.
JSON = {
    b'"generationtime_ms"': open_meteo.as_csv,
    b'"meteo_data"': pvgis.as_csv,
    b'"parameter"': power.as_csv,
}


def recognise(top: Top) -> Format:
    return next((found for publisher in _PUBLISHERS if (found := publisher.describe(top))), PLAIN)
