"""Write a typical year in the format that the file's extension names."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.netcdf import write_dataset
from solargrid._io.safe_writing.atomic import replacing_file
from solargrid._io.sheets import write_table
from solargrid._io.weather_files.epw import Header, write_epw
from solargrid._io.weather_files.trnsys import write_type99
from solargrid._messages import (
    Phrase,
    phrase,
    serious,
    warn,
)
from solargrid._tmy.dataset import FORMAT_VERSION
from solargrid._tmy.hours.calendar import HOURS, NOMINAL_YEAR
from solargrid._tmy.hours.site import Site, offset_label
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import RADIATION, VARIABLES, Flag
from solargrid._tmy.hours.wind import assumed_wind
from solargrid._types import FilePath

_FORMATS = {".epw": "EPW", ".99": "TRNSYS", ".txt": "TRNSYS", ".csv": "CSV", ".nc": "NetCDF"}
# What EnergyPlus 25.2 does with a field that is missing from the first hour on, as found by running it.
_ENERGYPLUS = {
    "rh": phrase("50 % relative humidity"),
    "wind_dir": phrase("a south wind"),
    "cloud": phrase("a half-clouded sky for heat radiation"),
}


def write_tmy(year: xr.Dataset, path: FilePath, *, overwrite: bool = False) -> None:
    """Write the result of ``tmy`` as .epw, TRNSYS Type 99 (.99 or .txt), .csv or .nc.

    All are in local standard time. The file appears whole or not at all, and never replaces the record.

    Parameters
    ----------
    year
        What ``tmy`` returns, or its NetCDF file as opened by xarray.
    path
        Its extension picks the format.
    overwrite
        Whether to replace an earlier file.
    """
    kind = file_format(path)
    _check(year)
    if kind in ("EPW", "TRNSYS"):
        year = _with_wind(year)
    site = Site(float(year["lat"]), float(year["lon"]), float(year["elevation"]), year.attrs["utc_offset"])
    with replacing_file(path, overwrite=overwrite, inputs=year.encoding.get("inputs", ())) as temporary:
        if kind == "NetCDF":
            write_dataset(year, temporary)
        elif kind == "CSV":
            write_table(_csv_table(_hours(year), site), temporary)
        else:
            hours, sun = _hours(year), Sun(site)
            about = Header(year.attrs["station"], _comment(year), **vars(site))
            if kind == "EPW":
                above = {"top_horizontal": sun.horizontal, "top_normal": sun.normal * sun.up}
                write_epw(hours.assign(year=_epw_years(year), **above), temporary, about)
            else:
                write_type99(hours, temporary, about)
    lacking = [name for name in _ENERGYPLUS if name not in year or year[name].isnull().any()]
    if kind == "TRNSYS" and (lacking := [name for name in lacking if name != "cloud"]):
        _warn_of_gaps(path, lacking, phrase("Such a column is left out."))
    elif kind == "EPW" and lacking:
        effect = phrase(
            "EnergyPlus repeats the last value, and until there is one assumes {defaults}. SAM's "
            "photovoltaic models do not use these.",
            defaults=[_ENERGYPLUS[name] for name in lacking],
        )
        _warn_of_gaps(path, lacking, effect)


def _warn_of_gaps(path: FilePath, lacking: list[str], effect: Phrase) -> None:
    fact = phrase(
        "{file} lacks {names}: some or all hours have none.", file=Path(path).name, names=list(lacking)
    )
    warn(serious("weather-missing", fact, effect))


def _with_wind(year: xr.Dataset) -> xr.Dataset:
    """`tmy` leaves no gap in it, but a stored or edited year may have some."""
    wind = year["wind"].to_numpy() if "wind" in year else np.full(HOURS, np.nan)
    if not (gaps := np.isnan(wind)).any():
        return year
    speeds, notice = assumed_wind(wind)
    warn(notice)
    flags = np.where(gaps, Flag.ASSUMED, year.get("wind_flag", Flag.MEASURED))
    return year.assign(wind=("time", np.where(gaps, speeds, wind)), wind_flag=("time", flags))


def file_format(path: FilePath) -> str:
    if (suffix := Path(path).suffix.lower()) not in _FORMATS:
        raise InputError(
            f"Cannot tell which format {path} should have. End the name in .epw (EnergyPlus), "
            ".99 or .txt (TRNSYS Type 99), .csv or .nc."
        )
    return _FORMATS[suffix]


def _check(year: xr.Dataset) -> None:
    needed = {*RADIATION, "temp", "source_year", "lat", "lon", "elevation", "year"}
    if not (
        isinstance(year, xr.Dataset)
        and needed <= set(year.variables)
        and {"utc_offset", "station", "method"} <= set(year.attrs)
        and year.sizes.get("time") == HOURS
    ):
        raise InputError("write_tmy needs a whole typical year of 8,760 hours, as solargrid.tmy returns it.")
    if (version := year.attrs.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise InputError(
            f"This typical year has format version {version}, and this solargrid knows {FORMAT_VERSION}. "
            "Upgrade solargrid."
        )
    for name in (*RADIATION, "temp"):
        if year[name].isnull().any():
            raise InputError(f"The typical year has gaps in {name}. Fill them, or build it again.")


def _hours(year: xr.Dataset) -> pd.DataFrame:
    """One row per hour, numbered 1-24 by its end, with flags in words."""
    start = pd.date_range(f"{NOMINAL_YEAR}-01-01", periods=HOURS, freq="h")
    frame = pd.DataFrame({"month": start.month, "day": start.day, "hour": start.hour + 1}, start)
    frame["source_year"] = year["source_year"].to_numpy()
    words = np.array([flag.name.lower() for flag in Flag])
    for name in VARIABLES:
        if name in year:
            frame[name] = year[name].to_numpy()
            frame[f"{name}_flag"] = words[year[f"{name}_flag"].to_numpy()] if f"{name}_flag" in year else ""
    return frame


def _csv_table(hours: pd.DataFrame, site: Site) -> pd.DataFrame:
    """With the standard column names, so that solargrid can read it again."""
    names = [name for name in VARIABLES if name in hours]
    ends = (hours.index + pd.Timedelta(hours=1)).strftime("%Y-%m-%dT%H:%M")
    table = {"time_end": ends + offset_label(site.utc_offset)[3:], "source_year": hours["source_year"]}
    for name in names:
        table[VARIABLES[name].column] = (hours[name] * (10 if name == "cloud" else 1)).round(2) + 0.0
    return pd.DataFrame(table | {f"{name}_flag": hours[f"{name}_flag"] for name in names})


def _epw_years(year: xr.Dataset) -> np.ndarray | int:
    # Readers build dates from this field, so a year that changed every hour would shuffle the rows.
    return NOMINAL_YEAR if year.attrs["method"] == "design-year" else year["source_year"].to_numpy()


def _comment(year: xr.Dataset) -> str:
    first, last = year["year"].to_numpy()[[0, -1]]
    text = f"Typical year of {first}-{last} by the {year.attrs['method']} method; {year.attrs.get('source')}"
    for name in ("dni", "dhi"):
        if derived := int(np.sum(year.get(f"{name}_flag", 0) == Flag.DERIVED)):
            text += f"; {name.upper()} derived in {derived} hours"
    if (assumed := np.asarray(year.get("wind_flag", 0) == Flag.ASSUMED)).any():
        speed = year["wind"].to_numpy()[assumed].mean()
        text += f"; wind assumed in {assumed.sum()} hours (mean {speed:.1f} m/s)"
    return text
