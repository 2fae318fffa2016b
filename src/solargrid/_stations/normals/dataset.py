"""The station Dataset: how it is built from a screened table, and turned back into rows."""

import json
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.stored.stations_file import FORMAT_VERSION, TEXT_ATTRS, checksums, with_cf_encoding
from solargrid._messages import (
    Notice,
)
from solargrid._stations.quality.screen import Screened
from solargrid._stations.records.by_year import ByYear
from solargrid._stations.records.rows import Sites
from solargrid._stations.records.variables import VARIABLES
from solargrid._stations.wording import notes_attrs
from solargrid._tables import Table
from solargrid._units import MONTHS
from solargrid._version import __version__

# Written out, so that reading a table does not have to load a projection library.
_WGS84 = {
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": 6378137.0,
    "inverse_flattening": 298.257223563,
    "longitude_of_prime_meridian": 0.0,
    "crs_wkt": 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],'
    'AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]',
}
_MONTH = ("month", MONTHS.astype("int32"), {"long_name": "Month of the year"})
PLACE = ("name", "lat", "lon", "elevation", "zone", "ghi_origin")
# What `estimate` adds or replaces.
_ESTIMATES = (
    "ghi", "ghi_stderr", "source", "beam", "diffuse",
    "ghi_measured", "ghi_provided", "ghi_model", "ghi_model_stderr", "model_source",
)  # fmt: skip
_ESTIMATE_ATTRS = ("model", "coefficients", "diffuse_factor")
_NOTHING_READ = "{}"
_FLAG = {
    "long_name": "Quality of the measured global horizontal irradiation",
    "flag_values": np.array([0, 1], np.int8),
    "flag_meanings": "fine suspect",
}


def stations_dataset(result: Screened, table: Table, notes: Sequence[Notice]) -> xr.Dataset:
    findings = result.findings.encode(len(result.sites))
    variables = _variables(result)
    variables["findings"] = ("station", findings, TEXT_ATTRS["findings"])
    if len(result.by_year.years):
        variables["by_year"] = ("station", result.by_year.encode(len(result.sites)), TEXT_ATTRS["by_year"])
    coords = _coords(result.sites)
    if result.monthly:
        coords["month"] = _MONTH
    about = {"inputs": _json(checksums(table.paths)), "reading": _json(_reading(result, table))}
    stations = xr.Dataset(variables, coords, _attrs(notes) | about)
    stations.encoding["paths"] = tuple(table.paths)  # follows selections, and is not written to files
    return with_cf_encoding(stations)


def empty_dataset() -> xr.Dataset:
    """The layout of monthly means, with no station in it."""
    text, numbers = np.array([], object), np.array([])
    coords = _coords(Sites(text, text, numbers, numbers, numbers)) | {"month": _MONTH}
    attrs = _attrs(()) | {"inputs": "[]", "reading": _NOTHING_READ}
    stations = xr.Dataset({"findings": ("station", text, TEXT_ATTRS["findings"])}, coords, attrs)
    stations.encoding["paths"] = ()
    return with_cf_encoding(stations)


def is_stationless(stations: xr.Dataset) -> bool:
    """Whether it is empty on purpose, and not by a selection that missed every station."""
    return not stations.sizes.get("station", 1) and stations.attrs.get("reading") == _NOTHING_READ


def _attrs(notes: Sequence[Notice]) -> dict[str, str | int]:
    return {
        "Conventions": "CF-1.8",
        "title": "Long-term means at weather stations",
        "source": f"solargrid {__version__}",
        "history": f"Read, checked and averaged by solargrid {__version__}",
        "format_version": FORMAT_VERSION,
        **notes_attrs(notes),
    }


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def place_coords(lat: np.ndarray, lon: np.ndarray, elevation: np.ndarray) -> dict[str, Any]:
    def position(values: np.ndarray, name: str, units: str) -> tuple[Any, ...]:
        attrs = {"long_name": name.replace("_", " ").capitalize(), "standard_name": name, "units": units}
        return "station", values, attrs

    return {
        "lat": position(lat, "latitude", "degrees_north"),
        "lon": position(lon, "longitude", "degrees_east"),
        "elevation": position(elevation, "surface_altitude", "m"),
        "spatial_ref": ((), np.int32(0), _WGS84),
    }


def _coords(sites: Sites) -> dict[str, Any]:
    coords = {
        "station": ("station", sites.station.astype(str), {"long_name": "Station identifier"}),
        "name": ("station", sites.name.astype(str), {"long_name": "Station name"}),
        **place_coords(sites.lat, sites.lon, sites.elevation),
    }
    if sites.zone is not None:
        coords["zone"] = ("station", sites.zone.astype(str), {"long_name": "Climate zone"})
    if sites.origin is not None:
        coords["ghi_origin"] = (
            "station",
            sites.origin.astype(str),
            {"long_name": "Where the table's radiation comes from"},
        )
    return coords


def _variables(result: Screened) -> dict[str, Any]:
    dims, columns = (("station", "month"), np.s_[:, 1:]) if result.monthly else (("station",), np.s_[:, 0])
    suffix, period = ("", "Monthly") if result.monthly else ("_annual", "Annual")
    variables: dict[str, Any] = {}
    for variable, (mean, years) in result.means.items():
        name = variable + suffix
        attrs = VARIABLES[variable].attrs(period)
        variables[name] = (dims, mean[columns].copy(), attrs)
        if result.rows.year.any():
            attrs = {"long_name": f"Number of years in {name}", "units": "1"}
            variables[f"{name}_years"] = (dims, years[columns].copy(), attrs)
        if variable == "ghi":
            variables[f"{name}_flag"] = (dims, result.flag[columns].astype(np.int8), _FLAG)
    return variables


def _reading(result: Screened, table: Table) -> dict[str, Any]:
    """How the table was understood."""
    rows, years = result.rows, result.rows.year[result.rows.year > 0]
    daily, monthly = rows.day > 0, rows.month > 0
    kinds = {
        "daily values": daily,
        "monthly means by year": monthly & ~daily & (rows.year > 0),
        "long-term monthly means": monthly & (rows.year == 0),
        "annual means": ~monthly,
    }
    return {
        "rows": {kind: int(mask.sum()) for kind, mask in kinds.items() if mask.any()},
        "years": [int(years.min()), int(years.max())] if len(years) else [],
        "columns": {str(header): meaning for header, meaning in table.columns.items()},
        "ignored": [str(header) for header in table.ignored],
        "notes": table.notes,
        **({"formats": table.formats} if table.formats else {}),
        "drop_suspect": result.dropped,
    }


def is_estimate(name: Hashable) -> bool:
    return str(name).replace("_annual", "") in _ESTIMATES


def observations(stations: xr.Dataset) -> xr.Dataset:
    """The stations as they were read, without what `estimate` has added or replaced."""
    ghi = "ghi" if "month" in stations.coords else "ghi_annual"
    if f"{ghi}_measured" not in stations:
        return stations
    values = stations[f"{ghi}_measured"]
    if f"{ghi}_provided" in stations:
        values = values.fillna(stations[f"{ghi}_provided"])
    plain = stations.drop_vars(list(filter(is_estimate, stations.data_vars)))
    if f"{ghi}_flag" in stations or values.notnull().any():
        plain[ghi] = values.assign_attrs(VARIABLES["ghi"].attrs("Monthly" if ghi == "ghi" else "Annual"))
    plain.attrs = {key: value for key, value in stations.attrs.items() if key not in _ESTIMATE_ATTRS}
    return plain


def observed(stations: xr.Dataset) -> dict[str, str]:
    """The name under which the Dataset holds each variable."""
    suffix = "" if "month" in stations.dims else "_annual"
    return {variable: variable + suffix for variable in VARIABLES if variable + suffix in stations}


def sites_of(stations: xr.Dataset) -> Sites:
    ids = stations["station"].to_numpy()
    lat, lon, elevation = (stations[name].to_numpy().astype(float) for name in ("lat", "lon", "elevation"))
    return Sites(
        ids, stations["name"].to_numpy() if "name" in stations.variables else ids, lat, lon, elevation
    )


def by_year_of(stations: xr.Dataset) -> ByYear | None:
    """The single years behind the means of `observations`. A blanked mean takes its years along."""
    names = observed(stations)
    if "by_year" not in stations or not names:
        return None
    record = ByYear.decode(stations["by_year"].to_numpy().tolist(), 12 if "month" in stations.dims else 1)
    for variable, values in list(record.values.items()):
        if variable in names:
            means = stations[names[variable]]
            means = means.reindex(month=MONTHS) if "month" in means.dims else means.expand_dims("month")
            values[
                np.broadcast_to(
                    means.transpose("station", "month").isnull().to_numpy()[:, None], values.shape
                )
            ] = np.nan
        if variable not in names or np.isnan(values).all():
            del record.values[variable]
    return record if record.values else None


def as_frame(stations: xr.Dataset) -> pd.DataFrame:
    """The observations as a long table, in the form that the table reader gives."""
    stations = observations(stations)
    names = observed(stations)
    _require_layout(stations, names)
    places = [name for name in PLACE if name in stations.variables]
    chosen = stations.reset_coords()[[*places, *names.values()]]
    frame = chosen.to_dataframe([dim for dim in ("station", "month") if dim in chosen.dims]).reset_index()
    frame = frame.rename(columns={name: variable for variable, name in names.items()})
    return frame.assign(station=frame["station"].astype(str), elevation=frame.get("elevation", np.nan))


def _require_layout(stations: xr.Dataset, names: dict[str, str]) -> None:
    remedy = "Pass the result of read_stations, or a table such as dataset.to_dataframe().reset_index()."
    for name in ("lat", "lon"):
        if name not in stations.variables or stations[name].dims != ("station",):
            raise InputError(f"The Dataset has no {name!r} along a 'station' dimension. {remedy}")
    if not ((np.abs(stations["lat"]) <= 90) & (np.abs(stations["lon"]) <= 360)).all():
        raise InputError("The Dataset has a missing or impossible 'lat' or 'lon'. Give both in degrees.")
    if not names:
        raise InputError(f"The Dataset has none of the variables {', '.join(VARIABLES)}. {remedy}")
    if "month" in stations.dims and not np.isin(stations["month"], MONTHS).all():
        raise InputError("The Dataset's 'month' coordinate must hold the numbers 1 to 12.")
    for variable, name in names.items():
        units, expected = stations[name].attrs.get("units"), VARIABLES[variable]
        if not set(stations[name].dims) <= {"station", "month"}:
            raise InputError(f"The Dataset's {name!r} has dimensions besides station and month. {remedy}")
        if units not in (expected.cf_unit, expected.unit):
            raise InputError(
                f"The Dataset's {name!r} has the units {units!r}. Convert it if need be, and set "
                f"its 'units' attribute to {expected.cf_unit!r}."
            )
