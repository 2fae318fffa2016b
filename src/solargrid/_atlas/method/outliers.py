"""Find pyranometers whose whole year disagrees with everything around them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solargrid._atlas.method.learning import Learned, learn
from solargrid._atlas.method.network import Network
from solargrid._atlas.method.settings import Settings
from solargrid._atlas.method.surface import Surface

# The least departure, as a share and in standard errors. Real local climates reach 15 %, so the bar is
# lower only where the station's own sunshine record blames the pyranometer.
_ALONE, _CONFIRMED = (0.17, 3.5), (0.12, 2.0)
_FEWEST = 4  # stations, for the others to outvote one
_ROUNDS = 3


class Outlier(NamedTuple):
    station: int  # position in the stations' Dataset
    departure: float  # share of what the other stations lead one to expect


def learn_robustly(network: Network, settings: Settings) -> tuple[Learned, list[Outlier]]:
    """A bad sensor inflates the fitted noise and so hides. Each suspect is judged by a fit without it."""
    learned, outliers = learn(network, settings), list[Outlier]()
    if settings.method != "cokriging":
        return learned, outliers
    for _ in range(_ROUNDS):
        network = learned.network
        if (
            len(network) < _FEWEST
            or not network.has_pyranometer.any()
            or not len(suspects := _suspects(learned))
        ):
            break
        trial = learn(network.without_pyranometers(network.station[suspects]), settings)
        guilty = _confirmed(network, suspects, trial, settings)
        if not guilty:
            break
        if settings.keep_outliers:  # then it is a climate of its own, which the nugget must not swallow
            return learn(network, replace(settings, sound_sensors=True)), []
        outliers += guilty
        cleared = network.without_pyranometers(np.array([outlier.station for outlier in guilty]))
        learned = trial if len(guilty) == len(suspects) else learn(cleared, settings)
    return learned, outliers


def _suspects(learned: Learned) -> np.ndarray:
    """The worst, or in a large network the worst few, of those that might be confirmed."""
    network, rows = learned.network, learned.problem.rows
    errors, variance = (part[:, 0] for part in learned.posterior.left_out())
    departure = errors * learned.problem.mixing[0].mean() / np.nanmean(rows.values, axis=1)
    possible = (
        (rows.kind == 0)
        & (np.abs(departure) > 0.75 * _CONFIRMED[0])
        & (_own_verdict(network)[rows.site] != 0)
    )
    ranked = np.argsort(-np.abs(errors) / np.sqrt(variance), kind="stable")
    return rows.site[ranked[possible[ranked]]][: 1 + network.has_pyranometer.sum() // 50]


def _confirmed(network: Network, suspects: np.ndarray, trial: Learned, settings: Settings) -> list[Outlier]:
    judged = network.take(suspects)
    result = Surface.of(trial, settings)(judged.places)
    measured = judged.measured.T * judged.places.top
    known, monthly = np.isfinite(measured), "ghi" if "ghi" in result else "ghi_annual"
    expected = (result[monthly] * known).sum(axis=0)
    departure = np.nansum(measured, axis=0) / expected - 1
    # With a whole year the annual error applies; with part of one, the larger error of single months.
    annual = result["ghi_annual_stderr"] / result["ghi_annual"]
    error = np.where(known.all(axis=0), annual, (result[f"{monthly}_stderr"] * known).sum(axis=0) / expected)
    verdict = _own_verdict(network)[suspects]
    share, sigmas = np.where((verdict == np.sign(departure))[:, None], _CONFIRMED, _ALONE).T
    guilty = np.abs(departure) > np.maximum(share, sigmas * error)
    return [Outlier(int(s), float(d)) for s, d in zip(judged.station[guilty], departure[guilty], strict=True)]


def _own_verdict(network: Network) -> np.ndarray:
    """By each station's own sunshine its pyranometer is low (−1), sound (0) or high (1); NaN without one."""
    both = np.isfinite(network.measured) & np.isin(network.source, ("angstrom", "bird"))
    weights = np.where(both, network.places.top.T, np.nan)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = np.nansum(network.measured * weights, axis=1) / np.nansum(network.estimated * weights, axis=1)
    # The model's own bias shows in the median, once there are enough pairs for it to be robust.
    departure = ratio / (np.nanmedian(ratio) if np.isfinite(ratio).sum() >= 3 else 1) - 1
    return np.sign(departure) * (np.abs(departure) > _CONFIRMED[0])
