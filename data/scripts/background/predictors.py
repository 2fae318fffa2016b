"""What the background is predicted from: climate and terrain, and never position.

Coarse or blocky sources are blurred first, so that the fine detail of the result is that of rain and terrain.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import sources
from sources import ANNUAL_H0, H0, annual, blur, blur_with_gaps

Maps = dict[str, np.ndarray]  # each (lat, lon), or (month, lat, lon)
_LAPSE = 5.5  # °C per km


class Predictors(NamedTuple):
    year: Maps
    seasons: Maps
    snow: np.ndarray  # from 0 to 1: how much rough ground lies under snow, which satellites take for cloud


def predictors(folder: Path) -> Predictors:
    """``folder`` holds the unpacked wheels."""
    merra, bright = sources.merra(folder)
    temperature, rain = sources.era5(folder)
    height, roughness, sea = sources.terrain()
    gldas, everywhere = sources.gldas(folder), np.ones_like(height)
    merra_year, log_rain, mean_temperature = annual(merra), np.log(rain + 8), temperature.mean(axis=0)
    at_sea_level = mean_temperature + _LAPSE * blur(height, 12)
    air = gldas("T_ambient_mean")
    saturation = 3.8 * np.exp(17.6 * air / (air + 243) + height / 8.4)  # g/kg
    # GLDAS has no sea. Far from land its radiation gives way to MERRA-2's, less that source's usual excess.
    gldas_clearness, offshore = gldas("GHI_mean") / ANNUAL_H0, 0.88 * merra_year
    year = {
        "merra": merra_year,
        "merra, 400 km": blur(merra_year, 400),
        "merra, bright days": annual(bright),
        "merra, seasonal spread": np.sqrt(annual((merra - merra_year) ** 2)),
        "gldas": blur_with_gaps(gldas_clearness, 80, offshore),
        "gldas, 250 km": blur_with_gaps(gldas_clearness, 250, offshore),
        "log rain": annual(log_rain),
        **{f"log rain, {km} km": blur(annual(log_rain), km) for km in (35, 110, 350)},
        "log of the year's rain": blur(np.log(annual(rain) + 8), 35),
        "light rain": blur(annual(np.minimum(rain, 40)), 20),
        "share of snow": blur(annual(rain * _frost(temperature)) / (annual(rain) + 5), 25),
        "temperature": blur(mean_temperature, 20),
        "temperature, seasonal spread": blur(temperature.std(axis=0), 40),
        "warmth of the sunny months": blur(annual(temperature) - mean_temperature, 40),
        "warmth against 60 km": at_sea_level - blur(at_sea_level, 60),
        "warmth against 300 km": blur(at_sea_level, 40) - blur(at_sea_level, 300),
        "humidity": blur_with_gaps(gldas("specific_humidity_mean") / saturation, 50, 0.75),
        "daily warming": blur_with_gaps(gldas("T_velocity_rack"), 60, 1.5),
        "wind": blur_with_gaps(gldas("wind_speed_rms"), 60, 6.0),
        "height": height,
        **{f"height against {km} km": height - blur(height, km) for km in (35, 120)},
        "roughness": np.sqrt(roughness + 0.01),
        "roughness, 35 km": np.sqrt(blur(roughness, 35).clip(0) + 0.01),
        "sea": sea,
        **{f"sea, {km} km": blur(sea, km) for km in (80, 350)},
        "sun": ANNUAL_H0 * everywhere,
    }
    # The seasons are learned from a 1° record, which cannot teach finer detail.
    wet, warm = blur(log_rain, 30), blur(temperature, 30)
    monthly = {
        "merra": merra,
        "merra, 400 km": blur(merra, 400),
        "merra, bright days": bright,
        "log rain": wet,
        **{f"log rain, {km} km": blur(log_rain, km) for km in (150, 450)},
        "light rain": blur(np.minimum(rain, 40), 30),
        "root of rain": blur(np.sqrt(rain), 30),
        "temperature": warm,
        "warmth against 300 km": warm - blur(temperature, 300),
        "frost": _frost(warm),
    }
    context = (
        "gldas, 250 km",
        "roughness, 35 km",
        "sea",
        "sea, 350 km",
        "temperature, seasonal spread",
        "humidity",
    )
    seasons = {
        **{f"{name}, less the year's": values - annual(values) for name, values in monthly.items()},
        **{name: monthly[name] for name in ("merra", "log rain", "temperature")},
        "warming": np.roll(warm, -1, axis=0) - np.roll(warm, 1, axis=0),
        "sun": H0 * everywhere,
        "sun against the year's": H0 / ANNUAL_H0 * everywhere,
        "height": blur(height, 30),
        **{name: year[name] for name in context},
    }
    snowfall = (rain * _frost(1.5 * temperature)).mean(axis=0)  # mm a month
    return Predictors(year, seasons, blur(np.tanh(snowfall / 40), 15) * np.tanh(blur(roughness, 35) / 0.2))


def _frost(temperature: np.ndarray) -> np.ndarray:
    """Roughly the share of a month's days that freeze."""
    return 1 / (1 + np.exp(temperature / 3))


def columns(maps: Maps, names: list[str], cells: np.ndarray, month: np.ndarray | int = 0) -> np.ndarray:
    """(cells, names), for cells numbered row by row."""
    flat = (
        maps[name].reshape(12, -1) if maps[name].ndim == 3 else maps[name].reshape(1, -1) for name in names
    )
    return np.column_stack([values[month % len(values), cells] for values in flat]).astype("float32")
