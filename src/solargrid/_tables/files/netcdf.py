"""Read station series from NetCDF, by way of the names and units in their attributes."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from solargrid._errors import InputError
from solargrid._tables.columns.modelled import RESULT_COLUMN
from solargrid._tables.common import limits
from solargrid._tables.common.cells import Sheet
from solargrid._tables.common.context import Context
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


def read_netcdf(path: Path, context: Context) -> Sheet:
    import xarray as xr

    with xr.open_dataset(path, decode_timedelta=False) as data:
        headers = {name: _header(str(name), data[name].attrs, context) for name in data.variables}
        known = {name: m.variable for name, header in headers.items() if (m := context.meaning(header))}
        if "station" in known.values():  # a real id beats the bare count along the station dimension
            ids = [name for name in known if known[name] == "station" and name not in data.dims]
            known = {n: v for n, v in known.items() if not (ids and v == "station" and n in data.dims)}
        used = [name for name in known if known[name] in context.wanted]
        sought = [name for name in used if known[name] in (context.measures or {"lat"})]
        dims = max((data[name].dims for name in sought), key=len, default=())
        used = [name for name in used if set(data[name].dims) <= set(dims)]
        # These show that the file holds results, whose modelled values must be told from measured ones.
        marks = [n for n in data.data_vars if n == "source" or RESULT_COLUMN.match(str(n))]
        marks = [name for name in marks if set(data[name].dims) <= set(dims)]
        headers |= {name: str(name) for name in marks}
        used = list(dict.fromkeys(used + marks))
        context.ignored.update(dict.fromkeys(str(name) for name in headers if name not in used))
        if not sought:
            raise InputError(
                f"{path.name} has no variable that is understood, among {', '.join(map(str, headers))}. "
                "Say what each holds, as in --column sund=sunshine_h."
            )
        if (
            "ghi" in context.wanted
            and sum(known.get(d) in ("lat", "lon") and data.sizes[d] > 1 for d in dims) == 2
        ):
            raise InputError(
                f"{path.name} is a grid, not a table of stations. Give it to --covariate or --cloud."
            )
        limits.check_rows(path.name, math.prod(data.sizes[dim] for dim in dims))
        sizes = {dim: data.sizes[dim] for dim in dims}
        columns = {headers[name]: data[name].variable.set_dims(sizes).values.ravel() for name in used}
    sheet = frame_sheet(pd.DataFrame(columns), path.name, context, first_row=1)
    sheet.name = path.stem
    return sheet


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
