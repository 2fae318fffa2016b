"""The options of every command that fits a model."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click
from click.core import ParameterSource

from solargrid._cli.options.model import model_options

_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "cloud": (
        "--cloud",
        {
            "metavar": "FILE|none",
            "help": "A monthly cloud grid: CSV nodes, NetCDF or 12-band GeoTIFF.  [default: in Yemen, the "
            "bundled one]",
        },
    ),
    "cloud_unit": (
        "--cloud-unit",
        {"metavar": "UNIT", "help": "fraction, percent, okta or tenths, if the cloud raster does not say."},
    ),
    "dem": ("--dem", {"metavar": "FILE", "help": "An elevation raster.  [default: a bundled 5′ grid]"}),
    "covariates": (
        "--covariate",
        {
            "multiple": True,
            "metavar": "FILE",
            "help": "A monthly or annual raster, such as a satellite radiation map. Repeatable.",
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
        {"is_flag": True, "help": "Use even a pyranometer that is at odds with all the others."},
    ),
}


def fit_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Hand the command the options that were given as one dict, for ``fit(stations, **fitting)``."""

    @wraps(command)
    def gather(*args: Any, **kwargs: Any) -> Any:
        fitting = {
            name: value for name in ("model", "coefficients", *_OPTIONS) if (value := kwargs.pop(name))
        }
        # A stations.nc keeps the estimates it has, unless a model is asked for.
        if click.get_current_context().get_parameter_source("model") is ParameterSource.DEFAULT:
            del fitting["model"]
        return command(*args, fitting=fitting, **kwargs)

    for name, (flag, settings) in reversed(_OPTIONS.items()):
        click.option(flag, name, **settings)(gather)
    return model_options(gather)


def named_files(stations: tuple[Any, ...], reading: dict[str, Any], fitting: dict[str, Any]) -> list[Any]:
    """Whatever on the command line may be an input file, and so must not be overwritten."""
    rasters = [fitting[name] for name in ("cloud", "dem") if fitting.get(name)] + [
        *fitting.get("covariates", ())
    ]
    holding_variables = [raster.rpartition(":")[0] for raster in rasters if ":" in raster]  # file.nc:name
    return [*stations, reading.get("coordinates"), fitting.get("coefficients"), *rasters, *holding_variables]
