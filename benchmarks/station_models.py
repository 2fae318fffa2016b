"""The tables of docs/models.md: each station model against pyranometers.

python benchmarks/station_models.py [DATA_DIR]

DATA_DIR holds networks/ and series/, which cannot be redistributed. The default is ../shared/data.
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr
from scipy.stats import linregress

import solargrid as sg
from solargrid import radiation

ROOT = Path(__file__).parents[1]
MODELS = ("angstrom", "berlyand", "bird", "hargreaves")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def errors(estimate: xr.DataArray, measured: xr.DataArray) -> tuple[float, float]:
    """Bias and RMSE as a percentage of the mean measurement."""
    error = estimate - measured
    mean = float(measured.where(error.notnull()).mean())
    return 100 * float(error.mean()) / mean, 100 * float((error**2).mean()) ** 0.5 / mean


def h0(stations: xr.Dataset) -> np.ndarray:
    return radiation.monthly_extraterrestrial(stations["lat"])


def model_row(label: str, network: str, result: xr.Dataset, measured: xr.Dataset) -> None:
    error = (result["ghi"] - measured["ghi"]).dropna("station", how="all")
    bias, rmse = errors(result["ghi"], measured["ghi"])
    annual = errors(result["ghi_annual"], sg.estimate(measured)["ghi_annual"])[1]
    in_k = float(((error / h0(error)) ** 2).mean()) ** 0.5
    inside = float((abs(error) <= 1.645 * result["ghi_stderr"]).sum() / error.count())
    figures = f"{bias:+.1f}", f"{rmse:.1f}", f"{annual:.1f}", f"{in_k:.3f}", f"{100 * inside:.0f}"
    row(label, f"{network} ({error.sizes['station']})", *figures)


def uncalibrated(networks: dict[str, xr.Dataset]) -> None:
    header(
        "Model", "Network (stations)", "Bias %", "RMSE %", "Annual RMSE %", "RMSE of K", "In 90 % interval, %"
    )
    korea = networks["Korea"]
    model_row("`auto` from sunshine", "Korea", sg.estimate(korea.drop_vars("ghi")), korea)
    for model in MODELS:
        for name, stations in networks.items():
            model_row(f"`{model}`", name, sg.estimate(stations, model=model), stations)
    yemen = sg.read_stations(ROOT / "data/tables/yemen_stations.csv")
    model_row("`berlyand`", "Yemen", sg.estimate(yemen, model="berlyand"), yemen)
    model_row("`berlyand_grid`", "Yemen", sg.estimate(yemen.drop_vars("cloud"), model="berlyand"), yemen)


def satellite(data: Path) -> None:
    """What a download for a station's position gives: the 1° cell that holds it."""
    header("NASA SSE at the stations", "RMSE of K")
    with rasterio.open(data / "grids/nasa_sse_ghi_monthly.tif") as raster:
        for name in (
            "korea",
            "netherlands",
            "saudi",
            "japan",
            "switzerland",
            "oceania",
            "africa",
            "colombia",
        ):
            stations = sg.read_stations(data / f"networks/{name}.csv")
            cells = np.array(
                list(raster.sample(zip(stations["lon"].values, stations["lat"].values, strict=True)))
            )
            error = (cells * raster.scales - stations["ghi"]) / h0(stations)
            row(name, f"{float((error**2).mean()) ** 0.5:.3f}")


def calibrated(korea: xr.Dataset) -> None:
    header("Korea, RMSE %", "Default", "Plain least squares", "Shrunk")
    for label, options in {
        "`angstrom`, pooled": {},
        "`angstrom`, by half-year": {"seasonal": True},
        "`angstrom`, by Köppen class": {"by": "koppen"},
        "`berlyand`, pooled": {"model": "berlyand"},
        "`hargreaves`, pooled": {"model": "hargreaves"},
    }.items():
        scores = [
            sg.calibrate(korea, shrink=shrink, **options).table.attrs["overall"] for shrink in (False, True)
        ]
        row(
            label,
            f"{scores[0]['default_rmse_pct']:.1f}",
            *(f"{score['cv_rmse_pct']:.1f}" for score in scores),
        )
    rng = np.random.default_rng(0)
    for count in (5, 1):
        found = []
        for order in (rng.permutation(korea.sizes["station"]) for _ in range(50)):
            shown, hidden = korea.isel(station=order[:count]), korea.isel(station=order[count:])
            sets = [None, sg.calibrate(shown, shrink=False), sg.calibrate(shown)]
            results = (sg.estimate(hidden, model="angstrom", coefficients=given) for given in sets)
            found.append([errors(result["ghi"], hidden["ghi"])[1] for result in results])
        cells = (
            f"{mean:.1f} ({worst:.1f})"
            for mean, worst in zip(np.mean(found, 0), np.max(found, 0), strict=True)
        )
        row(f"`angstrom`, from {count} station(s): mean (worst) of 50 draws", *cells)


def iran_and_height(iran: xr.Dataset, saudi: xr.Dataset) -> None:
    fao, moini = (sg.estimate(iran, model="angstrom", coefficients=given) for given in ("fao", "iran"))
    fitted = [r["station"] for r in json.loads(moini.attrs["coefficients"])["rows"] if "station" in r]
    header("Iran, against FAO's Ångström-Prescott", "Bias %", "RMSE %")
    others = {f"`{model}`": sg.estimate(iran, model=model) for model in MODELS[1:]}
    for label, result in {
        f"Preset `iran` at its {len(fitted)} stations": moini.sel(station=fitted),
        **others,
    }.items():
        bias, rmse = errors(result["ghi"], fao["ghi"])
        row(label, f"{bias:+.1f}", f"{rmse:.1f}")
    header("Rise with height", "% per km")
    for label, values in {
        "`auto` over FAO's, at Iran's stations": sg.estimate(iran)["ghi"] / fao["ghi"],
        "Preset `iran` over FAO's, for the same sunshine": (moini["ghi"] / fao["ghi"]).sel(station=fitted),
        "Measured K in Saudi Arabia": saudi["ghi"] / h0(saudi),
    }.items():
        line = linregress(values["elevation"] / 1000, values.mean("month") / values.mean())
        row(label, f"{100 * line.slope:.1f} ± {100 * line.stderr:.1f}")


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT.parent / "shared" / "data"
    warnings.simplefilter("ignore", sg.SolargridWarning)
    korea, dutch, saudi, iran = (
        sg.read_stations(data / f"networks/{name}.csv") for name in ("korea", "netherlands", "saudi", "iran")
    )
    uncalibrated({"Korea": korea, "Netherlands": dutch})
    iran_and_height(iran, saudi)
    calibrated(korea)
    satellite(data)


if __name__ == "__main__":
    main()
