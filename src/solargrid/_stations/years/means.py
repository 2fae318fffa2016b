"""Each station's monthly means over one period, with the error that its missing years leave."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from solargrid._stations.quality.limits import RANGES
from solargrid._stations.quality.screen import MATERIAL_SHIFT
from solargrid._stations.records.by_year import ByYear
from solargrid._stations.records.rows import Sites
from solargrid._stations.records.sky import Sky
from solargrid._stations.records.variables import SOLAR
from solargrid._stations.years.anomalies import Quantity, mean_of_known, places, standardised
from solargrid._stations.years.filling import fill
from solargrid._stations.years.period import Period
from solargrid._threads import one_blas_thread

# The variables of a family lend to one another. Air masses are wider than cloud systems.
FAMILIES = (
    {
        "ghi": Quantity(0.95, 0.04),
        "sunshine": Quantity(0.95, 0.08),
        "cloud": Quantity(-0.85, 0.07),
        "dni": Quantity(0.95, 0.05),
    },
    {"dhi": Quantity(0.85, 0.02)},
    {"rh": Quantity(0.9, 4.0)},
    *({name: Quantity(0.98, 1.3, 1500)} for name in ("temp", "tmax", "tmin")),
    *({name: Quantity(0.98, 2.0, 2000)} for name in ("pressure", "pressure_msl")),
)
_DARK = 0.25  # kWh/m²/day of H0, below which twilight outweighs the weather


class PeriodMean(NamedTuple):
    """By (station, month)."""

    shift: np.ndarray  # from the mean of the station's own years
    error: np.ndarray
    years: np.ndarray  # of its own, within the period
    suspect: np.ndarray


def period_means(record: ByYear, sites: Sites, period: Period) -> dict[str, PeriodMean]:
    sky = Sky(sites, daily=False)
    means: dict[str, PeriodMean] = {}
    with one_blas_thread():
        for whole in FAMILIES:
            if family := {name: quantity for name, quantity in whole.items() if name in record.values}:
                means |= dict(_family_means(record, family, sites, sky, period))
    return means


def _family_means(
    record: ByYear, family: Mapping[str, Quantity], sites: Sites, sky: Sky, period: Period
) -> Iterator[tuple[str, PeriodMean]]:
    inside = period.holds(record.years)
    potential = {name: _potential(name, sky, record.values[name].shape[2]) for name in family}
    # A month with nothing but suspect values has no anomaly to lend or to learn from, and stays as it is.
    sound = {name: record.sound(name) for name in family}
    series = standardised(sound, potential, family, places(sites.lat, sites.lon, sites.elevation))
    filled = fill(series, family, inside, period.length)
    for number, name in enumerate(family):
        values, own = record.values[name].astype(float), series.variable == number
        plain = mean_of_known(values, 1)
        site, spread = series.site[own], series.spread[own]
        level, guess = np.full(plain.shape, np.nan), np.full(values.shape, np.nan)
        level[site] = series.mean[own] + spread * filled.level[own]
        guess[site] = series.mean[own, None] + spread[:, None] * filled.z[own]
        guess, level = (
            np.where(np.isnan(guess), plain[:, None], guess),
            np.where(np.isnan(level), plain, level),
        )
        low, high = RANGES.get(name, (0, np.where(potential[name] > 0, potential[name], np.inf)))
        kept, clean = (
            (
                np.where(np.isnan(each), guess, each)[:, inside].sum(axis=1)
                + (period.length - inside.sum()) * level
            )
            / period.length
            for each in (values, sound[name])
        )
        years, total = np.isfinite(values[:, inside]).sum(axis=1), np.isfinite(values).sum(axis=1)
        # Without neighbours: the years' own scatter, less what the station's years and the period share.
        alone = (1 / total.clip(1) + (1 - 2 * years / total.clip(1)) / period.length).clip(0)
        error = family[name].spread * potential[name] * np.sqrt(alone)
        # Suspect months were made up like missing ones, but they are kept, and so add no error of that kind.
        lacking = (period.length - years) / (
            period.length - np.isfinite(sound[name][:, inside]).sum(axis=1)
        ).clip(1)
        solved = np.isfinite(series.z[own]).any(axis=1)
        error[site] = np.where(solved, spread * filled.error[own] * np.sqrt(lacking[site]), error[site])
        shift = np.where(years == period.length, kept, kept.clip(low, high)) - plain
        suspect = np.isnan(sound[name]).all(axis=1) | (np.abs(kept - clean) > MATERIAL_SHIFT * np.abs(clean))
        moved = np.abs(shift) > 1e-9  # whole records keep their means to the last digit
        yield name, PeriodMean(np.where(moved, shift, 0), error * (total > 0), years, suspect & (total > 0))


def _potential(variable: str, sky: Sky, months: int) -> np.ndarray:
    slots = np.s_[:, 1:13] if months == 12 else np.s_[:, :1]
    if variable not in SOLAR:
        return np.ones_like(sky.h0[slots])
    return np.where(sky.h0 > _DARK, sky.potential(variable), 0)[slots]
