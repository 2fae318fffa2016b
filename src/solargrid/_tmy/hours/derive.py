"""Variables that follow from others: beam and diffuse, humidity, station pressure."""

import numpy as np
import pandas as pd

from solargrid._messages import (
    advice,
    phrase,
    serious,
)
from solargrid._tmy.hours.notes import ELEVATION, warn_and_note
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import Flag

LOWEST_BEAM = np.cos(np.radians(87))  # nearer the horizon, dividing by cos z only magnifies error
_MAGNUS_B, _MAGNUS_C = 17.625, 243.04  # over water (Alduchov and Eskridge 1996)
_LAPSE, _EXPONENT, _SEA_LEVEL = 0.0065, 5.25588, 1013.25  # the standard atmosphere
_WEATHER = 40  # hPa; no climate's mean pressure is this far from the standard atmosphere


def split_radiation(hours: Hours, sun: Sun) -> None:
    """Fill DHI and DNI so that GHI = DHI + DNI cos z: from each other, or else by Erbs's model."""
    from pvlib.irradiance import erbs

    ghi, dhi, dni = hours.values["ghi"], hours.get("dhi"), hours.get("dni")
    cosine = sun.beam_cosine
    # Erbs sees the hour's clearness, GHI over the mean light above the air, through this angle.
    zenith, day = np.degrees(np.arccos(sun.height)), np.arange(cosine.size) // 24 + 1
    beam = ghi - np.where(np.isnan(dhi), erbs(ghi, zenith, day)["dhi"], dhi)
    normal = np.where(cosine > LOWEST_BEAM, beam / np.maximum(cosine, LOWEST_BEAM), beam * 0)
    hours.fill("dni", np.clip(normal, 0, sun.normal * sun.up), Flag.DERIVED)
    dni = hours.values["dni"]
    hours.fill("dhi", np.maximum(ghi - dni * cosine, 0), Flag.DERIVED)


def complete_humidity(hours: Hours) -> None:
    """Fill dew point from relative humidity and the reverse, where the record has either."""
    if not {"dewpoint", "rh"} & set(hours.values):
        return
    saturation = _magnus(hours.values["temp"])
    vapour = np.log(np.maximum(hours.get("rh"), 0.5) / 100) + saturation
    rh = 100 * np.exp(_magnus(hours.get("dewpoint")) - saturation)
    hours.fill("dewpoint", _MAGNUS_C * vapour / (_MAGNUS_B - vapour), Flag.DERIVED)
    hours.fill("rh", np.minimum(rh, 100), Flag.DERIVED)


def _magnus(temp: np.ndarray) -> np.ndarray:
    """Logarithm of the saturation vapour pressure, less a constant."""
    return _MAGNUS_B * temp / (_MAGNUS_C + temp)


def standard_pressure(elevation: float) -> float:
    """In hPa.

    >>> round(standard_pressure(1500), 1)
    845.6
    """
    return _SEA_LEVEL * (1 - _LAPSE * elevation / 288.15) ** _EXPONENT


def station_pressure(record: Hours, elevation: float, notes: list[str]) -> None:
    """Bring sea-level pressure to the station's height, and leave only ``pressure``."""
    _check_level(record, elevation, notes)
    if "pressure_msl" not in record.values:
        return
    sea_level = record.values.pop("pressure_msl")
    del record.flags["pressure_msl"]
    # The air column does not follow the daily swing at the ground, so take the day's mean.
    daily = pd.Series(record.values["temp"].ravel()).rolling(24, center=True, min_periods=1).mean()
    kelvin = daily.to_numpy().reshape(sea_level.shape) + 273.15
    record.fill("pressure", sea_level * (kelvin / (kelvin + _LAPSE * elevation)) ** _EXPONENT, Flag.DERIVED)
    notes.append(f"Sea-level pressure is brought to the station's height, {elevation:g} m.")


def _check_level(record: Hours, elevation: float, notes: list[str]) -> None:
    pressure, expected = record.get("pressure"), standard_pressure(elevation)
    if np.isnan(pressure).all() or abs((usual := np.nanmedian(pressure)) - expected) < _WEATHER:
        return
    problem = [
        phrase(
            "The pressure is about {found:.0f} hPa, but {expected:.0f} is usual at {elevation:g} m.",
            found=usual, expected=expected, elevation=elevation,
        )
    ]  # fmt: skip
    if abs(usual - _SEA_LEVEL) < _WEATHER / 2:
        record.fill("pressure_msl", record.values.pop("pressure"), Flag.MEASURED)
        del record.flags["pressure"]
        problem.append(phrase("It is taken as sea-level pressure."))
    warn_and_note(serious("odd-pressure", *problem, advice("Check {elevation}.", elevation=ELEVATION)), notes)
