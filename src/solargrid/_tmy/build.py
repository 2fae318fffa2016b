"""A typical meteorological year from a station's own record."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Literal, Unpack

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._messages import (
    Notice,
    Option,
    advice,
    phrase,
    serious,
)
from solargrid._tables import Reading, TableOptions, read_hourly
from solargrid._tmy.cleaning.place import find_site
from solargrid._tmy.cleaning.prepare import prepare
from solargrid._tmy.dataset import long_term, year_dataset
from solargrid._tmy.hours.derive import split_radiation
from solargrid._tmy.hours.exclusions import Exclusions
from solargrid._tmy.hours.notes import warn_and_note
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import Flag
from solargrid._tmy.hours.wind import assumed_wind, monthly_wind, unused_wind
from solargrid._tmy.selection import design_year, fidelity, sandia
from solargrid._tmy.selection.assemble import assemble
from solargrid._tmy.selection.beam import restore_beam
from solargrid._tmy.summary import summarise
from solargrid._types import TableSource

METHODS = ("sandia", "tmy3", "design-year")


def tmy(
    record: TableSource,
    *,
    lat: float | None = None,
    lon: float | None = None,
    elevation: float | None = None,
    utc_offset: float | str | None = None,
    method: Literal["sandia", "tmy3", "design-year"] = "sandia",
    time_zone: str | float | None = None,
    stamp: Literal["end", "start", "middle"] | None = None,
    exclude: Exclusions | None = None,
    wind: float | Sequence[float] | None = None,
    name: str | None = None,
    **reading: Unpack[Reading],
) -> xr.Dataset:
    """Build one typical year of 8,760 hours from three or more years of hourly or finer data.

    Parameters
    ----------
    record
        A path, a list of paths or a DataFrame, with time, GHI and temperature at least.
    lat, lon, elevation
        Degrees north, degrees east and metres. Needed unless the record states its position.
    utc_offset
        The station's standard time, which the result is in: hours east of UTC, or text such as "+03:30".
        Needed unless the record states its position and the zone of its stamps.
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
    wind
        Mean speed at 10 m in m/s, or twelve monthly means, for the hours that the record cannot supply.
        By default the mean of the other days, or 2.5 m/s where it has next to no wind.
    name
        The station's name, for file headers. By default the one in the file, or the file's own.
    **reading
        How to read the table, as for ``read_stations``.

    Returns
    -------
    Dataset
        On ``time``, the start of each hour: ``ghi``, ``dhi`` and ``dni`` in W/m², ``temp``, ``wind`` and
        the record's other variables, each with a ``<name>_flag``, and ``source_year``. Monthly means are
        in ``<name>_typical``, ``<name>_long_term`` and ``<name>_by_year``. ``print(year.summary)`` tells
        how the record was understood and how typical the year is.
    """
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}. Use sandia, tmy3 or design-year.")
    given_wind = None if wind is None else monthly_wind(wind)
    table = read_hourly(record, TableOptions(**reading))
    about_site: list[str] = []
    options = {"lat": lat, "lon": lon, "elevation": elevation, "utc_offset": utc_offset}
    site = find_site(table, options, time_zone, about_site)
    sun = Sun(site)
    hours, missing, shift, notes = prepare(table, site, sun, time_zone, stamp, exclude or {})
    notes["Checks"] += about_site
    split = deepcopy(hours)  # the record's own means must stay those of measurements
    split_radiation(split, sun)
    ranking, notes["Method"] = _rank(hours, split, method)
    year = assemble(hours, ranking, sun, site.elevation, monthly=method != "design-year")
    if method == "design-year":
        restore_beam(year, split, sun)
    notes["Method"] += _derivations(year, hours)
    _complete_wind(year, given_wind, notes["Method"])
    file = re.split(r"\.(?!\d)", table.paths[0].name)[0] if table.paths else ""
    name = " ".join(
        str(name or table.frame.attrs.get("site", {}).get("name") or file or "the station").split()
    )
    means = Hours(hours.years, split.values | hours.values, split.flags | hours.flags)
    dataset = year_dataset(year, means, missing, site, station=name, method=method, noon_shift_minutes=shift)
    usual_dni = long_term(split.values["dni"])
    for doubt in _doubts(dataset, year, usual_dni, sun):
        warn_and_note(doubt, notes["Checks"])
    dataset.attrs["summary"] = summarise(dataset, year, hours, usual_dni, notes)
    dataset.encoding["inputs"] = tuple(path.resolve() for path in table.paths)  # never to be overwritten
    return dataset


def _rank(record: Hours, split: Hours, method: str) -> tuple[np.ndarray, list[str]]:
    if method == "design-year":
        return design_year.rank_hours(record), [
            "Each hour is from the year nearest that hour's mean GHI and temperature. This keeps the means, "
            "but flattens extremes and makes jumps between hours: see Extremes and changes. To size "
            "storage, cooling or heating, use --method sandia.",
            "Such hours have too little beam, so their light is shared anew between beam and diffuse, to "
            "keep the record's monthly means of both.",
        ]
    indices, weights = sandia.daily_indices(split, method)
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


def _complete_wind(year: Hours, given: np.ndarray | None, notes: list[str]) -> None:
    gaps = np.count_nonzero(np.isnan(year.get("wind")))
    if gaps and given is not None:
        year.fill("wind", given, Flag.ASSUMED)
        notes.append(
            f"Hours without wind: {gaps:,}. They get the speed of --wind, and are flagged as assumed."
        )
    elif gaps:
        speeds, notice = assumed_wind(year.get("wind"))
        year.fill("wind", speeds, Flag.ASSUMED)
        warn_and_note(notice, notes)
    elif given is not None:
        warn_and_note(unused_wind(), notes)


def _doubts(dataset: xr.Dataset, year: Hours, usual_dni: np.ndarray, sun: Sun) -> Iterator[Notice]:
    closer = advice("Another {method}, or more years, may come closer.", method=Option("--method", "method"))
    ghi, temp = fidelity.annual_misses(dataset)
    if abs(ghi) > fidelity.GHI_TOLERANCE or abs(temp) > fidelity.TEMP_TOLERANCE:
        off = phrase(
            "The typical year is off the long-term mean by {ghi:+.1f} % in GHI and {temp:+.2f} °C in "
            "temperature.",
            ghi=ghi, temp=temp,
        )  # fmt: skip
        yield serious("untypical-year", off, closer)
    if abs(dni := fidelity.dni_miss(year, usual_dni)) > fidelity.DNI_TOLERANCE:
        off = phrase("The typical year is off the long-term mean by {dni:+.1f} % in DNI.", dni=dni)
        yield serious("untypical-beam", off, closer)
    if abs(excess := fidelity.closure(year, sun)) > 1:
        apart = phrase(
            "The measured DHI + DNI cos z differs from GHI by {percent:+.1f} % over the year, and simulators "
            "use the former.",
            percent=excess,
        )
        ignore = Option("--column HEADER=ignore", "columns={HEADER: 'ignore'}")
        remedy = advice("Check the sensors; to derive one of the two, ignore it: {ignore}.", ignore=ignore)
        yield serious("components-disagree", apart, remedy)
