"""The tables of docs/papers.md: the source papers' printed figures beside ours.

python benchmarks/papers.py

Two rows need ../shared/data/networks/libya_by_year.csv, which cannot be redistributed.
"""

import warnings

import numpy as np
import pandas as pd
from station_models import ROOT, h0, header, row

import solargrid as sg
from solargrid import radiation
from solargrid._stations.models.presets import preset
from solargrid._stations.models.weather import Weather
from solargrid._units import MJ, MONTH_NAMES, MONTH_WEIGHTS, WATT
from solargrid.radiation._bird import clear_sky_day, precipitable_water

TABLES = ROOT / "data" / "tables"
# Longitude of the node on 15°N that stands for each station, and the paper's Δ1, Δ2 and Δ3.
YEMEN = {
    "Kamaran": (40, 7.3, 6, 8.3),
    "Sanaa": (45, 10.7, 10, 14.5),
    "Riyan": (50, 8.3, 6.6, 11.3),
    "Aden": (45, 10.8, 7.7, 15.3),
    "Perim": (45, 12, 4.5, 11),
}


def yemen() -> None:
    table = pd.read_csv(TABLES / "yemen_stations.csv")
    as_paper = sg.compare(table.assign(lat=15.0, lon=[YEMEN[name][0] for name in table["station"]]))
    as_paper, in_place = as_paper.sel(station=list(YEMEN)), sg.compare(table).sel(station=list(YEMEN))
    header("%", *YEMEN)
    printed = pd.read_csv(TABLES / "yemen_published_estimates.csv").merge(table)
    own, grid, measured = (printed[f"{n}_w_m2"] for n in ("from_station_cloud", "from_cloud_grid", "ghi"))
    for i, ratio in enumerate((own / measured, grid / own, grid / measured), start=1):
        row(f"Δ{i} printed", *(figures[i] for figures in YEMEN.values()))
        from_print = (100 * abs(ratio - 1)).groupby(printed["station"]).mean()
        row(f"Δ{i} from the printed estimates", *from_print[list(YEMEN)].round(1))
        for label, result in (("by the paper's method", as_paper), ("at the station's position", in_place)):
            row(f"Δ{i} {label}", *result[f"delta{i}"].to_numpy().round(1))
    header("Months of 12 within 2 % of print", *YEMEN)
    for label, ours, column in (
        ("From station cloud", "from_station", "from_station_cloud_w_m2"),
        ("From the cloud grid", "from_grid", "from_cloud_grid_w_m2"),
    ):
        theirs = printed.pivot(index="station", columns="month", values=column).loc[list(YEMEN)].to_numpy()
        row(label, *(abs(as_paper[ours].to_numpy() * WATT.per_kwh / theirs - 1) <= 0.02).sum(axis=1))
    above = (as_paper["measured"] > radiation.berlyand(0, 15) + 1e-9).sum().item()
    print(f"\nMeasured values above the paper's clear sky: {above} of 60")


def isfahan() -> None:
    stations = sg.read_stations(TABLES / "isfahan_climate.csv")
    printed = pd.read_csv(TABLES / "isfahan_published_mj_m2_day.csv")
    bird = sg.estimate(stations, model="bird").squeeze()
    weather = Weather(stations)
    snowy = radiation.bird_hulstrom(
        weather.sunshine, weather.temp, weather["rh"], weather.lat, pressure=weather.pressure, albedo=0.7
    )
    water = precipitable_water(weather.temp, weather["rh"])
    normal = clear_sky_day(weather.lat, water, weather.pressure, 0.35, 0.27, 0.2)[0][0]
    header("MJ/m²/day", *(name[:3] for name in MONTH_NAMES), "Year")
    for label, values in {
        "Global, printed": printed["ghi"],
        "Global, `bird`": bird["ghi"] * MJ.per_kwh,
        **{
            f"Global, `angstrom` `{name}`": sg.estimate(stations, model="angstrom", coefficients=name)["ghi"][
                0
            ]
            * MJ.per_kwh
            for name in ("iran", "fao")
        },
        "Global, `bird`, ground albedo 0.7": snowy.ghi[0] * MJ.per_kwh,
        "Clear beam normal, printed": printed["clear_beam_normal"],
        "Clear beam normal, `bird`": normal * MJ.per_kwh,
        "Diffuse, printed": printed["diffuse"],
        "Diffuse, `bird`": bird["diffuse"] * MJ.per_kwh,
    }.items():
        row(label, *np.round([*np.asarray(values), np.asarray(values) @ MONTH_WEIGHTS], 1))
    top = h0(stations)[0] * MJ.per_kwh
    for label, ghi in (
        ("K, printed", printed["ghi"].to_numpy()),
        ("K, `bird`", bird["ghi"].to_numpy() * MJ.per_kwh),
    ):
        row(label, *(f"{k:.2f}" for k in [*ghi / top, ghi @ MONTH_WEIGHTS / (top @ MONTH_WEIGHTS)]))


def libya() -> None:
    stations = sg.read_stations(TABLES / "libya_stations_annual.csv")
    clearness = stations["ghi_annual"].to_numpy() / (h0(stations) @ MONTH_WEIGHTS)
    a, b, _ = preset("libya", stations).lookup(stations)[..., 0]
    header("", *stations["station"].to_numpy())
    for label, values in {
        "Annual mean, printed, kWh/m²/day": stations["ghi_annual"],
        "As a share of H0": clearness,
        "Clear sky a + b, printed": a + b,
        "Diffuse, printed, kWh/m²/day": stations["dhi_annual"],
        "Diffuse, from the annual K": stations["ghi_annual"] * radiation.diffuse_fraction(clearness),
    }.items():
        row(label, *(f"{value:.2f}" for value in np.asarray(values)))
    if (path := ROOT.parent / "shared/data/networks/libya_by_year.csv").exists():
        sunshine = sg.read_stations(path).sel(station=["62056", "62010", "62131", "62271", "62212"])
        for name in ("libya", "fao"):
            annual = sg.estimate(sunshine, model="angstrom", coefficients=name)["ghi_annual"]
            row(f"From CLIMAT sunshine, `{name}`", *(f"{value:.2f}" for value in annual.to_numpy()))


if __name__ == "__main__":
    warnings.simplefilter("ignore", sg.SolargridWarning)
    yemen()
    isfahan()
    libya()
