"""Read station series from NetCDF, by way of the names and units in their attributes."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._io.cf_time import Steps, is_time, steps_of
from solargrid._tables.columns.modelled import RESULT_COLUMN
from solargrid._tables.common import limits
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import Format, Origin, Sheet
from solargrid._tables.files.frames import frame_sheet
from solargrid._tables.words.meanings import meaning
from solargrid._tables.words.units import FACTORS

_CF_NAMES = {
    "surface_downwelling_shortwave_flux_in_air": "ghi",
    "integral_wrt_time_of_surface_downwelling_shortwave_flux_in_air": "ghi",
    "surface_diffuse_downwelling_shortwave_flux_in_air": "dhi",
    "cloud_area_fraction": "cloud",
    "air_pressure_at_mean_sea_level": "pressure_msl",
    "platform_id": "station",
    "platform_name": "name",
}


_ESTIMATES: dict[Origin, str] = {
    "satellite": r"NASA/POWER|\bPOWER\b|CM.?SAF|\bCAMS\b|NSRDB|[Ss]atellite",
    "reanalysis": r"ECMWF|European Centre|ERA5|MERRA|[Rr]eanalysis",
}


def read_netcdf(path: Path, context: Context) -> Sheet:
    from solargrid._io.netcdf import open_dataset

    with open_dataset(path, decode_times=False, decode_timedelta=False) as data:
        headers = {name: _header(str(name), data[name].attrs, context) for name in data.variables}
        times = [str(name) for name in data.variables if is_time(data[name]) and data[name].ndim < 2]
        times = [name for name in times if context.asked(name) != "ignore"]
        known = {name: m.variable for name, header in headers.items() if (m := context.meaning(header))}
        if "station" in known.values():  # a real id beats the bare count along the station dimension
            ids = [name for name in known if known[name] == "station" and name not in data.dims]
            known = {n: v for n, v in known.items() if not (ids and v == "station" and n in data.dims)}
        used = [name for name in known if known[name] in context.wanted and name not in times]
        sought = [name for name in used if known[name] in (context.measures or {"lat"})]
        dims = max((data[name].dims for name in sought), key=len, default=())
        used = [name for name in used if set(data[name].dims) <= set(dims)]
        # These show that the file holds results, whose modelled values must be told from measured ones.
        marks = [n for n in data.data_vars if n == "source" or RESULT_COLUMN.match(str(n))]
        marks = [name for name in marks if set(data[name].dims) <= set(dims)]
        headers |= {name: str(name) for name in marks}
        used = list(dict.fromkeys(used + marks))
        # Series that are not understood go along, for the user to be told of any that may be radiation.
        others = [
            n for n in data.data_vars if n not in known and n not in used and data[n].dtype.kind in "iuf"
        ]
        dims = dims or max((data[name].dims for name in others), key=len, default=())
        others = [name for name in others if data[name].dims == dims and name not in times][:20]
        if not sought and not others:
            raise InputError(
                f"{path.name} has no variable that is understood, among {', '.join(map(str, headers))}. "
                "Say what each holds with --column NAME=MEANING."
            )
        time = next((name for name in times if set(data[name].dims) <= set(dims)), None)
        context.ignored.update({str(name): None for name in headers if name not in (*used, time)})
        if (
            "ghi" in context.wanted
            and sum(known.get(d) in ("lat", "lon") and data.sizes[d] > 1 for d in dims) == 2
        ):
            raise InputError(
                f"{path.name} is a grid, not a table of stations. Give it to --covariate or --cloud."
            )
        limits.check_rows(path.name, math.prod(data.sizes[dim] for dim in dims))
        sizes = {dim: data.sizes[dim] for dim in dims}
        columns = {headers[n]: data[n].variable.set_dims(sizes).values.ravel() for n in used + others}
        about = " ".join(str(data.attrs.get(key, "")) for key in ("title", "source", "institution"))
        context.format = Format(
            origin=next(
                (origin for origin, signs in _ESTIMATES.items() if re.search(signs, about)), "measured"
            ),
            units={str(name): str(data[name].attrs.get("units", "")) for name in others},
        )
        if time:
            context.saw(time)
            steps = steps_of(data, time, path.name)
            header, values, stamp = _time_column(steps)
            spread = data[time].variable.copy(data=values.reshape(data[time].shape)).set_dims(sizes)
            columns = {header: spread.values.ravel()} | {
                name: cells for name, cells in columns.items() if not _is_part_of_date(name, context)
            }
            zone = {} if steps.utc_offset is None else {"utc_offset": steps.utc_offset}
            context.format = replace(context.format, stamp=stamp, place=zone)
    sheet = frame_sheet(pd.DataFrame(columns), path.name, context, first_row=1)
    sheet.name = path.stem
    return sheet


def _is_part_of_date(header: str, context: Context) -> bool:
    return context.variables([header])[0] in ("date", "time", "year", "month", "day", "doy", "hour")


def _time_column(steps: Steps) -> tuple[str, np.ndarray, Literal["middle"] | None]:
    """Its header and values, and where they lie in their intervals. Bounds say so better than stamps."""
    days = 0.0 if steps.days is None else float(np.nanmedian(steps.days))
    if steps.climatology and len(steps.stamps) <= 12:
        return "month", steps.months, None
    if days > 360:
        return "year", steps.middles.astype("M8[Y]").astype(int) + 1970, None
    if days > 27:
        return "date", np.datetime_as_string(steps.middles, "M"), None
    if days > 0.9:
        return "date", steps.middles.astype("M8[D]").astype("M8[s]"), None
    return "time", steps.middles, "middle" if days else None


def _header(name: str, attrs: dict[str, Any], context: Context) -> str:
    if context.given(name):
        return name
    if attrs.get("cf_role") == "timeseries_id":
        return "station id"
    standard = str(attrs.get("standard_name", ""))
    for title in (name, _CF_NAMES.get(standard, standard), str(attrs.get("long_name", ""))):
        # The standard name cannot tell a mean from an extreme, or a measurement from its model.
        if title != name and (
            "cell_methods" in attrs and "mean" not in attrs["cell_methods"] and "temp" in title
        ):
            continue
        if found := meaning(title):
            unit = str(attrs.get("units", "")) if found.variable in FACTORS else ""
            return f"{title} ({'fraction' if unit == '1' else unit})" if unit else title
    return name
