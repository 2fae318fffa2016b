"""The options of every command that fits a model."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from solargrid._cli.options.model import model_options

if TYPE_CHECKING:
    import xarray as xr

_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "background": (
        "--background",
        {
            "multiple": True,
            "metavar": "FILE",
            "help": "Your own radiation map, such as the Global Solar Atlas's, in place of the bundled "
            "background. Repeat it to combine an annual and a monthly one.",
        },
    ),
    "cloud": (
        "--cloud",
        {
            "multiple": True,
            "metavar": "FILE|none",
            "help": "A monthly cloud grid: CSV nodes, NetCDF or 12-band GeoTIFF.  [default: in Yemen, the "
            "bundled one]",
        },
    ),
    "cloud_unit": (
        "--cloud-unit",
        {"metavar": "UNIT", "help": "fraction, percent, okta or tenths, if the cloud raster does not say."},
    ),
    "dem": (
        "--dem",
        {
            "multiple": True,
            "metavar": "FILE",
            "help": "An elevation raster, or a folder of tiles. Repeatable.  [default: a bundled 5′ grid]",
        },
    ),
    "covariates": (
        "--covariate",
        {
            "multiple": True,
            "metavar": "FILE",
            "help": "Any monthly or annual raster that may explain radiation. Repeatable.",
        },
    ),
    "method": (
        "--method",
        {
            "metavar": "NAME",
            "help": "cokriging, or for comparison ordinary, idw or first-guess.  [default: cokriging]",
        },
    ),
    "covariance": (
        "--covariance",
        {
            "metavar": "KEY=VALUE,...",
            "help": "Fix any of family (exponential, spherical, gaussian), range_km, sill, nugget and "
            "height_km_per_km instead of fitting them.",
        },
    ),
    "keep_outliers": (
        "--keep-outliers",
        {"is_flag": True, "help": "Trust even a pyranometer, or a whole network, that is far off."},
    ),
}


def fit_options(command: Callable[..., object]) -> Callable[..., object]:
    """Hand the command the options that were given as one dict, for ``fit(stations, **fitting)``."""

    @wraps(command)
    def gather(*args: object, **kwargs: Any) -> object:
        fitting = {
            name: value for name in ("model", "coefficients", *_OPTIONS) if (value := kwargs.pop(name))
        }
        fitting |= {name: fitting[name][0] for name in ("cloud", "dem") if len(fitting.get(name, ())) == 1}
        # A stations.nc keeps the estimates it has, unless a model is asked for.
        if click.get_current_context().get_parameter_source("model") is ParameterSource.DEFAULT:
            del fitting["model"]
        return command(*args, fitting=fitting, **kwargs)

    for name, (flag, settings) in reversed(_OPTIONS.items()):
        click.option(flag, name, **settings)(gather)
    return model_options(gather)


def named_files(
    stations: tuple[Path, ...], reading: Mapping[str, object], fitting: Mapping[str, object]
) -> list[Path]:
    """Whatever on the command line is an input file, and so must not be overwritten."""
    from solargrid._fields.sources import input_files

    names = "coefficients", "background", "cloud", "dem", "covariates"
    return input_files([stations, reading.get("coordinates"), *map(fitting.get, names)])


def given_stations(
    stations: tuple[Path, ...], reading: dict[str, Any], fitting: dict[str, Any], region: str | None = None
) -> xr.Dataset | None:
    """What to give `fit`: None if the command names no table."""
    import solargrid as sg

    return (
        sg.read_stations(list(stations), dem=fitting.get("dem"), region=region, **reading)
        if stations
        else None
    )
