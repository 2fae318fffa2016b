"""A fit in numbers: `Model.parameters`."""

from __future__ import annotations

from typing import NotRequired, TypedDict

import numpy as np

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.method.learning import Learned
from solargrid._atlas.method.surface import Surface

_SAMPLE = 500  # stations


class Covariate(TypedDict):
    name: str
    use: str  # "none", "radiation" or "drift"
    weight: float


class Effects(TypedDict):
    """Each ingredient's effect on the annual mean of K: a weight, or a change per km or per unit."""

    background: float
    own_backgrounds: list[str]  # the user's maps, if they replace the bundled background
    cloud: float | None
    per_km: float
    open_sea: float
    covariates: list[Covariate]


class Secondary(TypedDict):
    slope: float
    sill: float
    nugget: float
    bias: dict[str, float]  # of each kind of estimate, in K


class Parameters(TypedDict):
    method: str
    stations: int
    variables: dict[str, int]  # how many stations give each kind of value
    mean_clearness: float | None
    model_error: float
    outliers: dict[str, float]  # by station, the share by which it is off
    common_errors: dict[str, float]  # likewise, by kind of value
    level: NotRequired[float]  # the share by which the stations move the background, if its level counts
    covariance: NotRequired[dict[str, float | str]]
    seasonal_covariance: NotRequired[dict[str, float]]
    month_scale: NotRequired[list[float]]
    first_guess: NotRequired[Effects]
    secondary: NotRequired[Secondary]


def parameters(fitted: Fitted) -> Parameters:
    learned, method = fitted.learned, fitted.settings.method
    network, doubts = (learned.network, learned.observations.doubts) if learned else (fitted.network, {})
    result = Parameters(
        method=method,
        stations=len(network),
        variables=_counts(learned, fitted.settings.is_plain) if learned else {},
        mean_clearness=float(np.nanmean(network.best)) if learned else None,
        model_error=network.model_error(),
        outliers={
            str(fitted.stations["station"].to_numpy()[o.station]): o.departure for o in fitted.outliers
        },
        common_errors={kind: found.departure for kind, found in doubts.items()},
    )
    if not fitted.settings.is_plain:
        result["first_guess"] = _effects(fitted)
    if learned is None:
        return result
    covariance = learned.covariance
    sample = np.arange(len(network))[:: 1 + len(network) // _SAMPLE]
    places = network.places.take(sample)
    mapped = fitted.surface()(places)
    if fitted.settings.has_level_prior:
        alone = Surface.unobserved(learned.guess)(places)
        result["level"] = float(mapped["ghi_annual"].mean() / alone["ghi_annual"].mean() - 1)
    if method in ("cokriging", "ordinary"):
        result["covariance"] = {
            "family": covariance.family,
            "range_km": covariance.range,
            "sill": covariance.sill(0),
            "nugget": covariance.nugget(0),
            "height_km_per_km": covariance.stretch,
        }
        if learned.guess.months > 1:
            result["seasonal_covariance"] = {"sill": covariance.sill(1), "nugget": covariance.nugget(1)}
            result["month_scale"] = np.linalg.norm(learned.problem.mixing, axis=0).tolist()
    if learned.problem.rows.kind.any():
        own = covariance.own_field**2, covariance.own_noise**2
        biases = _biases(learned, sample, places.top, mapped.get("ghi", mapped["ghi_annual"]))
        result["secondary"] = Secondary(slope=covariance.slope, sill=own[0], nugget=own[1], bias=biases)
    return result


def _counts(learned: Learned, pooled: bool) -> dict[str, int]:
    variables = learned.network.variables() if pooled else learned.observations.variables
    return {kind: count for kind, k in variables.items() if (count := int(np.isfinite(k).any(axis=1).sum()))}


def _effects(fitted: Fitted) -> Effects:
    guess, learned = fitted.guess, fitted.learned
    pattern = (
        learned.posterior.pattern + learned.posterior.drift_pattern() if learned else guess.trend().guess
    )
    effect = {name: float(pattern[rows].sum(axis=0).mean()) for name, rows in guess.rows().items()}
    readings = enumerate(zip(fitted.grids.covariates, guess.covariates, strict=True))
    return Effects(
        background=effect["background"],
        own_backgrounds=[field.name for field in fitted.grids.backgrounds],
        cloud=effect.get("cloud"),
        per_km=effect["height"] + effect["above"],
        open_sea=effect["sea"],
        covariates=[
            Covariate(
                name=field.name,
                use="none" if r is None else "radiation" if r.is_radiation else "drift",
                weight=effect.get(index, 0.0),
            )
            for index, (field, r) in readings
        ],
    )


def _biases(learned: Learned, sample: np.ndarray, top: np.ndarray, mapped: np.ndarray) -> dict[str, float]:
    """Each secondary less the map's radiation at a sample of the stations, in K."""
    biases = {}
    for kind in learned.observations.kinds[1:]:
        excess = learned.observations.variables[kind][sample].T * top - mapped
        biases[kind] = float(np.nansum(excess) / max(top[np.isfinite(excess)].sum(), 1e-9))
    return biases
