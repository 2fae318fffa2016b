"""How much each station's annual radiation has varied, with its sensors' faults taken out."""

import numpy as np

from solargrid._stations.quality.consistency import cloud_clearness
from solargrid._stations.records.by_year import ByYear
from solargrid._stations.records.rows import Sites
from solargrid._stations.records.sky import Sky
from solargrid._stations.years.anomalies import mean_of_known
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation._angstrom import FAO_A, FAO_B

FEWEST_YEARS = 4
_LEAST_SHARE = 0.75  # of a year's radiation, in the months that are known
# A step or a drift widens the scatter of the years, but hardly that of the changes from one to the next.
# Real persistence makes the first up to this much the larger.
_MOST_PERSISTENT = 1.2
_STEADIEST = 0.005  # anything less is a normal that has been copied into every year
# What a year of each instrument is worth.
_WORTH = {"ghi": 1.0, "sunshine": 0.7, "cloud": 0.2}


def annual_scatter(record: ByYear, sites: Sites) -> tuple[np.ndarray, np.ndarray]:
    """Each station's coefficient of variation, and its degrees of freedom, which are 0 where it has none."""
    sky = Sky(sites, daily=False)
    logs, worth = np.zeros((2, len(_WORTH), len(sites)))
    for number, variable in enumerate(_WORTH):
        if variable in record.values:
            for site, years in enumerate(_annual_anomalies(record.sound(variable), variable, sky)):
                years = years[np.isfinite(years)]
                if len(years) >= FEWEST_YEARS and (scatter := _scatter(years)) >= _STEADIEST:
                    # The logarithm of a standard deviation from few years is too low on average.
                    logs[number, site] = np.log(scatter) + 0.5 / (len(years) - 1)
                    worth[number, site] = _WORTH[variable] * (len(years) - 1)
    return np.exp((worth * logs).sum(axis=0) / worth.sum(axis=0).clip(1e-9)), worth.max(axis=0)


def _annual_anomalies(values: np.ndarray, variable: str, sky: Sky) -> np.ndarray:
    """By (station, year), as a share of the mean radiation; NaN where too much of the year is missing."""
    slots, weights = (
        (np.s_[:, None, 1:13], MONTH_WEIGHTS) if values.shape[2] == 12 else (np.s_[:, None, :1], np.ones(1))
    )
    top = sky.h0[slots] * weights
    if variable == "sunshine":
        values = top * (FAO_A + FAO_B * values / sky.day_length[slots].clip(1e-3))
    else:
        values = top * cloud_clearness(values) if variable == "cloud" else values * weights
    mean = mean_of_known(values, 1)[:, None]
    known = np.isfinite(values)
    share = (known * top).sum(axis=2) / top.sum(axis=2)
    # The months are nearly independent, so a part of the year varies more than the whole, by the root.
    anomaly = np.nansum(values - mean, axis=2) / np.nansum(known * mean, axis=2).clip(1e-9) * np.sqrt(share)
    return np.where(share >= _LEAST_SHARE, anomaly, np.nan)


def _scatter(years: np.ndarray) -> float:
    changes = np.abs(np.diff(years)) / np.sqrt(2)
    tamed = np.minimum(changes, 2.5 * 1.4826 * np.median(changes))
    return float(min(years.std(ddof=1), _MOST_PERSISTENT * np.sqrt(np.mean(tamed**2))))
