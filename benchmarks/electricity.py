"""PV yield against NREL's PVWatts and the Global Solar Atlas, and diffuse and DNI against measurements.

python benchmarks/electricity.py      # needs NREL-PySAM and ../shared/data
"""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pvlib
import rasterio
import shapely
import xarray as xr

import solargrid as sg
from solargrid._fields.terrain import elevation_field
from solargrid._planning.layers.climate import Climate
from solargrid._planning.layers.layer import Places
from solargrid._planning.layers.plan import Plan
from solargrid._regions.region import resolve_region
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._pv import DEFAULT_LOSSES, INVERTER

DATA = Path(__file__).parents[2] / "shared" / "data"
TYPICAL = {"Miami": "12839.tm2", "Greensboro": "723170TYA.CSV", "Sand Point": "703165TY.csv"}
MEASURED = {"De Bilt": ("de_bilt", 52.099, 5.177, 2, 1), "Seoul": ("seoul", 37.571, 126.966, 86, 9)}
HOURLY = ["ghi", "dni", "dhi", "temp_air", "wind_speed"]


class Record(NamedTuple):
    years: list[pd.DataFrame]  # each of 8,760 hours, stamped at their middles in local time
    lat: float
    lon: float
    metres: float

    def monthly(self, name: str) -> np.ndarray:
        hours = pd.concat(self.years)[name]
        return hours.groupby(hours.index.month).mean().to_numpy()


def layers_at(
    names: str, ghi: np.ndarray, lat: np.ndarray, lon: np.ndarray, stations: xr.Dataset | None = None,
    metres: np.ndarray | None = None, split: str = "auto",
) -> dict[str, np.ndarray]:  # fmt: skip
    """The layers from given monthly radiation, with no interpolation."""
    metres = elevation_field().sample(lat, lon)[0] if metres is None else metres
    places = Places(ghi, 0 * lat, lat, lon, metres, Climate(stations, split), None)
    return {stem: layer.values for stem, layer in Plan.of(names).at(places).items()}


def typical_year(place: str) -> Record:
    path = Path(pvlib.__file__).parent / "data" / TYPICAL[place]
    if path.suffix == ".tm2":  # pvlib stamps these hours by their start, and the others by their end
        hours, site = pvlib.iotools.read_tmy2(path)
        hours = hours.rename(columns=str.lower).shift(freq="30min")
        hours = hours.assign(temp_air=hours["drybulb"] / 10, wind_speed=hours["wspd"] / 10)
    else:
        hours, site = pvlib.iotools.read_tmy3(path, coerce_year=1990)
        hours = hours.shift(freq="-30min")
    return Record([hours[HOURLY].astype(float)], site["latitude"], site["longitude"], site["altitude"])


def measured_years(place: str, data: Path = DATA, splitter: str = "dirint") -> Record:
    """2014 to 2018. Only GHI was measured, so pvlib splits each hour."""
    name, lat, lon, metres, zone = MEASURED[place]
    hours = pd.read_csv(data / "series" / f"{name}_hourly.csv.gz")
    times = pd.DatetimeIndex(hours["time_end_utc"]).tz_convert(f"Etc/GMT-{zone}") - pd.Timedelta("30min")
    hours = hours.set_index(times).rename(
        columns={"ghi_w_m2": "ghi", "temp_c": "temp_air", "wind_m_s": "wind_speed"}
    )
    hours = hours.loc["2014":"2018", ["ghi", "temp_air", "wind_speed"]].interpolate(limit_direction="both")
    zenith = pvlib.solarposition.get_solarposition(hours.index, lat, lon, method="ephemeris")["zenith"]
    dni = getattr(pvlib.irradiance, splitter)(hours["ghi"], zenith, hours.index)
    hours["dni"] = (dni if dni.ndim == 1 else dni["dni"]).fillna(0)
    hours["dhi"] = (hours["ghi"] - hours["dni"] * np.cos(np.radians(zenith)).clip(0)).clip(0)
    hours = hours[(hours.index.month != 2) | (hours.index.day != 29)]
    return Record([year for _, year in hours.groupby(hours.index.year)], lat, lon, metres)


def pvwatts(record: Record, tilt: float) -> np.ndarray:
    """Monthly kWh/kWp/day. The rows are far apart, since their shade is among the losses."""
    import PySAM.Pvwattsv8

    months = []
    for year in record.years:
        model, times = PySAM.Pvwattsv8.default("PVWattsNone"), year.index
        names = {"dn": "dni", "df": "dhi", "tdry": "temp_air", "wspd": "wind_speed"}
        model.SolarResource.use_wf_albedo = 0
        model.SolarResource.solar_resource_data = {
            "lat": record.lat, "lon": record.lon, "elev": record.metres,
            "tz": times[0].utcoffset().total_seconds() / 3600, "year": [1990] * len(times),
            **{part: getattr(times, part).tolist() for part in ("month", "day", "hour", "minute")},
            **{theirs: year[ours].tolist() for theirs, ours in names.items()},
        }  # fmt: skip
        model.SystemDesign.assign(
            {"system_capacity": 100, "tilt": tilt, "azimuth": 180, "array_type": 0, "module_type": 0,
             "dc_ac_ratio": 1, "inv_eff": 100 * INVERTER, "losses": DEFAULT_LOSSES, "gcr": 0.01}
        )  # fmt: skip
        model.execute()
        months.append(pd.Series(model.Outputs.ac).groupby(times.month).mean() * 24 / 1e5)
    return np.mean(months, axis=0)


def against_pvwatts(record: Record) -> dict[str, tuple[float, np.ndarray]]:
    """Per cent, for the year and each month, at the best tilt: from GHI alone, and with a station's means."""
    ghi, place = record.monthly("ghi")[None] * 0.024, [np.array([float(value)]) for value in record[1:]]
    table = pd.DataFrame(
        {"lat": record.lat, "lon": record.lon, "elevation_m": record.metres, "month": range(1, 13)}
    )
    means = {"ghi_w_m2": "ghi", "dhi_w_m2": "dhi", "temp_c": "temp_air"}
    station = sg.read_stations(
        table.assign(station="a", **{key: record.monthly(name) for key, name in means.items()})
    )
    tilt = round(float(layers_at("best-tilt", ghi, *place[:2])["best_tilt"][0]))
    expected, errors = pvwatts(record, tilt), {}
    for case, stations in (("GHI alone", None), ("with diffuse and temperature", station)):
        ours = layers_at(f"pv={tilt}", ghi, *place[:2], stations, place[2])["pvout_monthly"][0]
        errors[case] = (
            100 * (ours @ MONTH_WEIGHTS / (expected @ MONTH_WEIGHTS) - 1),
            100 * (ours / expected - 1),
        )
    return errors


def satellite_cells(data: Path = DATA) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The Global Solar Atlas's GHI with NASA SSE's seasons, its annual DNI, latitude and longitude."""
    names = "gsa_ghi_annual", "gsa_dni_annual", "nasa_sse_ghi_monthly"
    ghi, dni, months = (_read(data / "grids" / f"{name}.tif") for name in names)
    row, column = np.nonzero(np.isfinite(ghi[0] + dni[0]))
    months = months[:, row // 4, column // 4].T
    monthly = months * (ghi[0, row, column] / (months @ MONTH_WEIGHTS))[:, None]
    return monthly, dni[0, row, column], 90 - row / 4, column / 4 - 180


def _read(path: Path) -> np.ndarray:
    with rasterio.open(path) as file:
        return file.read(masked=True).astype(float).filled(np.nan)


def against_countries(codes: list[str] | None = None, data: Path = DATA) -> pd.Series:
    """Yield per unit of GHI, in per cent above the Global Solar Atlas's. By default, all with 20 cells."""
    ghi, _, lat, lon = satellite_cells(data)
    table, errors = pd.read_csv(data / "grids" / "gsa_countries.csv", index_col="iso3"), {}
    for code in codes or table.index:
        try:
            outline = resolve_region(code).geometry
        except sg.InputError:
            continue
        shapely.prepare(outline)
        if (
            len(cells := np.flatnonzero(shapely.contains_xy(outline, lon, lat))) >= 20
            and outline.bounds[3] < 60
        ):
            cells = cells[:: 1 + len(cells) // 500]
            ours = layers_at("pv", ghi[cells], lat[cells], lon[cells])["pvout_annual"].mean()
            theirs = table["pvout_mean"][code] / table["ghi_mean"][code]
            errors[code] = 100 * (ours / (ghi[cells] @ MONTH_WEIGHTS).mean() / theirs - 1)
    return pd.Series(errors).dropna()


def against_netherlands(data: Path = DATA) -> dict[str, float]:
    """Per cent above the Global Solar Atlas's own rasters, from its GHI with KNMI's seasons."""
    stations = sg.read_stations(data / "networks" / "netherlands.csv")
    stations = stations.isel(station=stations["ghi"].notnull().all("month"))
    lat, lon, theirs = stations["lat"].to_numpy(), stations["lon"].to_numpy(), {}
    for name in ("GHI", "PVOUT", "DNI", "DIF", "GTI"):
        with rasterio.open(data / "grids" / "gsa_netherlands" / f"{name}.tif") as file:
            theirs[name] = np.ma.vstack(list(file.sample(zip(lon, lat, strict=True), masked=True))).filled(
                np.nan
            )[:, 0]
    known, ghi = np.isfinite(sum(theirs.values())), stations["ghi"].to_numpy()
    ghi = ghi * (theirs["GHI"] / (ghi @ MONTH_WEIGHTS))[:, None]
    ours = layers_at("pv,dni,diffuse,best-tilt", ghi[known], lat[known], lon[known])
    stems = {"PVOUT": "pvout", "DNI": "dni", "DIF": "diffuse", "GTI": "best_tilt"}
    return {
        name: 100 * (ours[f"{stem}_annual"].mean() / theirs[name][known].mean() - 1)
        for name, stem in stems.items()
    }


def scores(ours: np.ndarray, theirs: np.ndarray) -> tuple[float, float]:
    """Bias and RMSE, in per cent of the mean."""
    return 100 * np.mean(ours - theirs) / np.mean(theirs), 100 * np.sqrt(
        np.mean((ours - theirs) ** 2)
    ) / np.mean(theirs)


def against_stations(
    path: Path, split: str = "auto", *, neighbours: bool = False
) -> dict[str, tuple[float, float]]:
    """From each station's GHI alone or, with ``neighbours``, with the other stations' diffuse and DNI too."""
    stations = sg.read_stations(path)
    ghi, lat, lon = (stations[name].to_numpy() for name in ("ghi", "lat", "lon"))
    each = [
        layers_at(
            "diffuse,dni",
            ghi[[i]],
            lat[[i]],
            lon[[i]],
            stations.drop_isel(station=i) if neighbours else None,
            split=split,
        )
        for i in range(len(lat))
    ]
    result = {}
    for stem, name in (("diffuse", "dhi"), ("dni", "dni")):
        if name in stations:
            ours, theirs = (
                np.vstack([layers[f"{stem}_monthly"] for layers in each]),
                stations[name].to_numpy(),
            )
            result[f"monthly {stem}"] = scores(ours, theirs)
            result[f"annual {stem}"] = scores(ours @ MONTH_WEIGHTS, theirs @ MONTH_WEIGHTS)
    return result


def report() -> Iterator[str]:
    records = {place: typical_year(place) for place in TYPICAL}
    records |= {
        f"{place}, {by}": measured_years(place, splitter=by)
        for place in MEASURED
        for by in ("dirint", "erbs")
    }
    for place, record in records.items():
        for case, (year, months) in against_pvwatts(record).items():
            yield f"PVWatts, {place}, {case}: year {year:+.1f} %, months {months.round().astype(int)}"
    countries = against_countries()
    yield f"Yield per GHI: {countries[['YEM', 'IRN', 'LBY', 'SAU', 'NLD']].round(1).to_dict()}"
    yield (
        f"{len(countries)} countries: median {countries.median():+.1f} %, "
        f"{(countries.abs() <= 4).sum()} within 4 %; "
        f"beyond it {countries[countries.abs() > 4].round().to_dict()}"
    )
    yield "Netherlands: " + ", ".join(
        f"{name} {error:+.1f} %" for name, error in against_netherlands().items()
    )
    saudi, mannheim = DATA / "networks" / "saudi.csv", DATA / "series" / "mannheim_daily.csv"
    cases = {
        f"{path.stem}, {split}": against_stations(path, split)
        for path in (saudi, mannheim)
        for split in ("published", "auto")
    }
    cases["saudi, with the other stations"] = against_stations(saudi, neighbours=True)
    ghi, dni, lat, lon = (values[::7] for values in satellite_cells())
    areas = {"world": np.abs(lat) < 60, "10-40°N, 10-64°E": (np.abs(lat - 25) < 15) & (np.abs(lon - 37) < 27)}
    for split in ("published", "auto"):
        ours = layers_at("dni", ghi, lat, lon, split=split)["dni_annual"]
        cases[f"Global Solar Atlas DNI, {split}"] = {
            name: scores(ours[k], dni[k]) for name, k in areas.items()
        }
    for case, found in cases.items():
        yield f"{case}: " + "; ".join(
            f"{name} {bias:+.1f} bias, {rmse:.1f} RMSE" for name, (bias, rmse) in found.items()
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in report():
        print(line, flush=True)
