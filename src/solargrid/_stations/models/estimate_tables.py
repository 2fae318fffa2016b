"""Estimates as a flat table, and as a few lines that say where they came from."""

from itertools import groupby

import numpy as np
import pandas as pd
import xarray as xr

from solargrid._messages import COMMAND_LINE
from solargrid._stations.models.compare import DEVIATIONS
from solargrid._stations.models.estimate_dataset import annual_name
from solargrid._stations.normals.in_period import period_phrase
from solargrid._units import KWH, MONTH_NAMES

_SOURCES = {
    "measured": "measured",
    "satellite": "from a satellite product, as the table gives it",
    "reanalysis": "from a reanalysis, as the table gives it",
    "computed": "computed by the table's publisher",
    "angstrom": "Ångström-Prescott, from sunshine",
    "berlyand": "Berlyand, from the station's cloud",
    "berlyand_grid": "Berlyand, from the cloud grid",
    "bird": "Bird and Hulstrom, from sunshine, temperature and humidity",
    "hargreaves": "Hargreaves, from temperature extremes",
    "polar_night": "zero, in polar night",
    "": "no value: the inputs are missing",
}
_COLUMNS = (
    "ghi", "ghi_stderr", "source", "beam", "diffuse",
    "ghi_measured", "ghi_flag", "ghi_model", "ghi_model_stderr", "model_source",
)  # fmt: skip


def estimate_table(estimates: xr.Dataset) -> pd.DataFrame:
    """One row per station and month, or per station for annual means."""
    monthly = "month" in estimates.dims
    columns = {name: name for name in ("station", "name", "lat", "lon")} | {"elevation": "elevation_m"}
    columns |= {"zone": "zone", "month": "month"}
    for name in (*_COLUMNS, *(("ghi_annual", "ghi_annual_stderr") if monthly else ())):
        stored = name if monthly or name.endswith("source") else annual_name(name)
        columns[stored] = name if name.endswith(("source", "flag")) else f"{name}_{KWH.suffix}"
    columns = {stored: header for stored, header in columns.items() if stored in estimates.variables}
    dims = ["station", "month"] if monthly else ["station"]
    table = estimates[list(columns)].to_dataframe(dims).reset_index()[list(columns)].rename(columns=columns)
    return table.round({header: 4 for header in table.columns if header.endswith(KWH.suffix)})


def describe_estimates(estimates: xr.Dataset) -> str:
    if not estimates.sizes["station"]:
        return "There are no stations."
    sources = estimates["source"].transpose("station", ...).to_numpy().reshape(estimates.sizes["station"], -1)
    table = _labels(estimates) | {
        f"annual {KWH.label}": estimates["ghi_annual"].to_numpy(),
        "±": estimates["ghi_annual_stderr"].to_numpy(),
    }
    lines = pd.DataFrame(table).to_string(index=False, float_format="{:.2f}".format, na_rep="-").split("\n")
    lines = [
        f"{line}  {source}" for line, source in zip(lines, ["source", *map(_runs, sources)], strict=True)
    ]
    unit = "station-months" if sources.shape[1] > 1 else "annual means"
    lines += ["", f"Of {sources.size} {unit}:"]
    lines += [f"{count:6} {text}" for name, text in _SOURCES.items() if (count := (sources == name).sum())]
    return "\n".join([*lines, *_remarks(estimates, sources)])


def _labels(stations: xr.Dataset) -> dict[str, np.ndarray]:
    ids, names = stations["station"].to_numpy(), stations["name"].to_numpy()
    return {"station": ids} | ({"name": names} if ((names != ids) & (names != "")).any() else {})


def _runs(sources: np.ndarray) -> str:
    """Such as "measured (Jan-Mar, Jul); angstrom (Apr-Jun, Aug-Dec)"."""
    spans: dict[str, list[str]] = {}
    for source, run in groupby(range(len(sources)), lambda month: sources[month] or "none"):
        months = [MONTH_NAMES[month][:3] for month in run]
        spans.setdefault(source, []).append("-".join(dict.fromkeys([months[0], months[-1]])))
    if len(spans) == 1:
        return next(iter(spans))
    return "; ".join(f"{source} ({', '.join(months)})" for source, months in spans.items())


def _remarks(estimates: xr.Dataset, sources: np.ndarray) -> list[str]:
    remarks = []
    if period := period_phrase(estimates) if "period" in estimates.attrs else None:
        remarks.append(COMMAND_LINE.say(period))
    attrs, high = estimates.attrs, estimates["elevation"].to_numpy() >= 500
    if attrs["model"] == "auto" and "coefficients" not in attrs and (sources[high] == "angstrom").any():
        remarks.append("FAO's coefficients are raised for height; --model angstrom leaves that out.")
    if attrs["model"] != "auto" and attrs["diffuse_factor"] != 1:
        remarks.append(
            f"The diffuse share is {attrs['diffuse_factor']:.2f} times the published, to fit measured dhi."
        )
    prefix = "ghi" if "month" in estimates.dims else "ghi_annual"
    error = estimates[f"{prefix}_model"] - estimates[f"{prefix}_measured"]
    mean = float(estimates[f"{prefix}_measured"].where(error.notnull()).mean()) if error.count() else 0
    if mean > 0:
        remarks.append(
            f"Against {int(error.count())} measured values the models have a bias of "
            f"{100 * float(error.mean()) / mean:+.1f} % and an RMSE of "
            f"{100 * float((error**2).mean()) ** 0.5 / mean:.1f} %."
        )
    return remarks


def describe_comparison(comparison: xr.Dataset) -> str:
    table = _labels(comparison) | {f"Δ{name[-1]} %": comparison[name].to_numpy() for name in DEVIATIONS}
    model = comparison.attrs["model"]
    return "\n".join(
        [
            pd.DataFrame(table).to_string(index=False, float_format="{:.1f}".format, na_rep="-"),
            "",
            "Absolute deviations, averaged over the months:",
            f"  Δ1  {model} from station data, against the measurement",
            f"  Δ2  berlyand from the cloud grid, against {model} from station data",
            "  Δ3  berlyand from the cloud grid, against the measurement",
        ]
    )
