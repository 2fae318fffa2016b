"""A typical meteorological year from a station's own record."""

from copy import deepcopy
from typing import Any

import numpy as np
import xarray as xr

from solargrid._errors import InputError, warn
from solargrid._tables import TableOptions, read_hourly
from solargrid._tmy.cleaning.prepare import prepare
from solargrid._tmy.dataset import year_dataset
from solargrid._tmy.hours.derive import split_radiation
from solargrid._tmy.hours.exclusions import Exclusions
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.site import compare_site, make_site
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import Flag
from solargrid._tmy.selection import design_year, fidelity, sandia
from solargrid._tmy.selection.assemble import assemble
from solargrid._tmy.summary import summarise

METHODS = ("sandia", "tmy3", "design-year")


def tmy(
    record: Any,
    *,
    lat: float,
    lon: float,
    elevation: float,
    utc_offset: float | str,
    method: str = "sandia",
    time_zone: str | float | None = None,
    stamp: str | None = None,
    exclude: Exclusions | None = None,
    name: str | None = None,
    **reading: Any,
) -> xr.Dataset:
    """Build one typical year of 8,760 hours from three or more years of hourly or finer data.

    Parameters
    ----------
    record
        A path, a list of paths or a DataFrame, with time, GHI and temperature at least.
    lat, lon, elevation
        Degrees north, degrees east and metres.
    utc_offset
        The station's standard time, which the result is in: hours east of UTC, or text such as "+03:30".
    method
        "sandia" or "tmy3" choose whole months; "design-year" chooses hour by hour.
    time_zone
        The zone of the record's stamps: "UTC", "local", an offset, or a name such as "Asia/Tehran" for a
        clock that follows daylight saving. By default what the file states, or else local standard time.
    stamp
        Whether a stamp is the "end", "start" or "middle" of its interval. By default what the file
        states, or else the end.
    exclude
        Years to leave out for one variable, as in ``{"dhi": [2008]}``, or for ``"all"``.
    name
        The station's name, for file headers. By default the one in the file, or the file's own.
    **reading
        How to read the table, as for ``read_stations``.

    Returns
    -------
    Dataset
        On ``time``, the start of each hour: ``ghi``, ``dhi`` and ``dni`` in W/m², ``temp`` and the
        record's other variables, each with a ``<name>_flag``, and ``source_year``. Monthly means are in
        ``<name>_typical``, ``<name>_long_term`` and ``<name>_by_year``. ``print(year.summary)`` tells how
        the record was understood and how typical the year is.
    """
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}. Use sandia, tmy3 or design-year.")
    site = make_site(lat, lon, elevation, utc_offset)
    table = read_hourly(record, TableOptions(**reading))
    stated = table.frame.attrs.get("site", {})
    compare_site(site, stated)
    sun = Sun(site)
    hours, missing, shift, notes = prepare(table, site, sun, time_zone, stamp, exclude or {})
    ranking, notes["Method"] = _rank(hours, sun, method)
    year = assemble(hours, ranking, sun, site.elevation, monthly=method != "design-year")
    file = table.paths[0].name.split(".")[0] if table.paths else ""
    name = " ".join(str(name or stated.get("name") or file or "the station").split())
    dataset = year_dataset(year, hours, missing, site, station=name, method=method, noon_shift_minutes=shift)
    notes["Method"] += _derivations(year, hours)
    for doubt in _doubts(dataset, year, sun):
        warn(doubt)
        notes["Checks"].append(doubt)
    dataset.attrs["summary"] = summarise(dataset, year, hours, notes)
    dataset.encoding["inputs"] = tuple(path.resolve() for path in table.paths)  # never to be overwritten
    return dataset


def _rank(record: Hours, sun: Sun, method: str) -> tuple[np.ndarray, list[str]]:
    if method == "design-year":
        return design_year.rank_hours(record), [
            "Each hour is from the year nearest that hour's mean GHI and temperature. This keeps the means, "
            "but flattens extremes and makes jumps between hours: see Extremes and changes. To size "
            "storage, cooling or heating, use --method sandia."
        ]
    judged = record
    if method == "tmy3":
        judged = deepcopy(record)  # the record's own means must stay those of measurements
        split_radiation(judged, sun)
    indices, weights = sandia.daily_indices(judged, method)
    shares = ", ".join(f"{index} {100 * weight:.1f}" for index, weight in weights.items())
    notes = [f"Weights of the daily indices, %: {shares}."]
    absent = {index.split()[0] for index, w in sandia.WEIGHTS[method].items() if w and index not in weights}
    if absent:
        notes.append(f"The record has no {' or '.join(sorted(absent))}, so the other weights are scaled up.")
    if method == "tmy3" and "dni" not in record.values:
        notes.append("The record has no dni, so its weight falls on derived values.")
    return sandia.rank_months(record.years, indices, weights), notes


def _derivations(year: Hours, record: Hours) -> list[str]:
    notes = []
    derived = [name for name in ("dni", "dhi") if (year.flags[name] == Flag.DERIVED).any()]
    if derived:
        notes.append(
            f"Where not measured, {' and '.join(derived)} values are derived: by GHI = DHI + DNI cos z if "
            "the other is known, or else by Erbs's model, which may give too much beam in dusty air."
        )
    if "pressure" not in record.values:
        notes.append("The record has no pressure, so that of the standard atmosphere is used.")
    return notes


def _doubts(dataset: xr.Dataset, year: Hours, sun: Sun) -> list[str]:
    doubts = []
    ghi, temp = fidelity.annual_misses(dataset)
    if abs(ghi) > fidelity.GHI_TOLERANCE or abs(temp) > fidelity.TEMP_TOLERANCE:
        doubts.append(
            f"The typical year is off the long-term mean by {ghi:+.1f} % in GHI and {temp:+.2f} °C in "
            "temperature. Another --method, or more years, may come closer."
        )
    if abs(excess := fidelity.closure(year, sun)) > 1:
        doubts.append(
            f"The measured DHI + DNI cos z differs from GHI by {excess:+.1f} % over the year, and simulators "
            "use the former. Check the sensors; to derive one of the two, ignore it: --column HEADER=ignore."
        )
    return doubts
