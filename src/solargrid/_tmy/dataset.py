"""The typical year as a CF Dataset, with the monthly means of the record it came from."""

import numpy as np
import xarray as xr

from solargrid._tmy.hours.calendar import HOURS, NOMINAL_YEAR
from solargrid._tmy.hours.record import Hours, mean, monthly_means
from solargrid._tmy.hours.site import Site, offset_label
from solargrid._tmy.hours.variables import RADIATION, VARIABLES, Flag
from solargrid._units import MONTHS
from solargrid._version import __version__

FORMAT_VERSION = 1
_EDGES = np.datetime64(f"{NOMINAL_YEAR}-01-01", "ns") + np.arange(HOURS + 1) * np.timedelta64(1, "h")


def long_term(values: np.ndarray) -> np.ndarray:
    """Monthly means over all years. Each hour of the year counts once, however many years have it."""
    return monthly_means(mean(values, axis=0))


def year_dataset(
    year: Hours, record: Hours, missing: np.ndarray, site: Site, **attrs: str | float
) -> xr.Dataset:
    variables: dict[str, tuple[object, ...]] = {}
    for name in VARIABLES:
        if name in year.values:
            variables |= _hourly(name, year)
    variables["source_year"] = ("time", year.years.astype("int32"), {"long_name": "Year the hour is from"})
    for name in VARIABLES:
        if name in record.values and name != "wind_dir":
            variables |= _monthly(name, year, record)
    about = {"long_name": "Hours of the record without GHI or temperature", "units": "1"}
    variables["missing_hours"] = (("year", "month"), missing.astype("int32"), about)
    variables["time_bounds"] = (("time", "edge"), np.stack([_EDGES[:-1], _EDGES[1:]], axis=1))
    dataset = xr.Dataset(variables, _coordinates(site, record.years))
    dataset.attrs = {
        "Conventions": "CF-1.8",
        "title": "Typical meteorological year",
        "source": f"solargrid {__version__}",
        "history": f"Selected from a station's record by solargrid {__version__}",
        "format_version": FORMAT_VERSION,
        "utc_offset": site.utc_offset,
        **attrs,
    }
    # Set here, so that a plain .to_netcdf() writes the same file as write_tmy().
    for name in ("time", "time_bounds"):
        units = f"hours since {NOMINAL_YEAR}-01-01 00:00:00"
        dataset[name].encoding = {"units": units, "calendar": "standard", "dtype": "int32"}
    for name in ("lat", "lon", "elevation"):
        dataset[name].encoding["_FillValue"] = None
    return dataset


def _coordinates(site: Site, years: np.ndarray) -> dict[str, tuple[object, ...]]:
    clock = f"Start of the hour in local standard time, {offset_label(site.utc_offset)}; the year is nominal"
    return {
        "time": ("time", _EDGES[:-1], {"standard_name": "time", "long_name": clock, "bounds": "time_bounds"}),
        "year": ("year", years.astype("int32"), {"long_name": "Year of the record"}),
        "month": ("month", MONTHS.astype("int32"), {"long_name": "Month of the year"}),
        "lat": ((), site.lat, {"standard_name": "latitude", "units": "degrees_north"}),
        "lon": ((), site.lon, {"standard_name": "longitude", "units": "degrees_east"}),
        "elevation": ((), site.elevation, {"standard_name": "surface_altitude", "units": "m"}),
    }


def _hourly(name: str, year: Hours) -> dict[str, tuple[object, ...]]:
    variable = VARIABLES[name]
    about = {
        "long_name": variable.label,
        "standard_name": variable.standard_name,
        "units": variable.cf_unit,
        "ancillary_variables": f"{name}_flag",
    }
    marks = {
        "long_name": f"{variable.label}: origin of the value",
        "flag_values": np.array(list(Flag), "int8"),
        "flag_meanings": " ".join(flag.name.lower() for flag in Flag),
    }
    return {name: ("time", year.values[name], about), f"{name}_flag": ("time", year.flags[name], marks)}


def _monthly(name: str, year: Hours, record: Hours) -> dict[str, tuple[object, ...]]:
    derived = name in RADIATION and not (record.flags[name] == Flag.MEASURED).any()
    label = f"{VARIABLES[name].label}{' (derived)' * derived}"

    def about(what: str) -> dict[str, str]:
        return {"long_name": f"{label}, {what}", "units": VARIABLES[name].cf_unit}

    return {
        f"{name}_typical": ("month", monthly_means(year.values[name]), about("typical year")),
        f"{name}_long_term": ("month", long_term(record.values[name]), about("long-term mean")),
        f"{name}_by_year": (("year", "month"), monthly_means(record.values[name]), about("each year")),
    }
