"""Cross-validate the methods side by side."""

from dataclasses import replace
from typing import Unpack

import pandas as pd

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.fitting.options import FitOptions
from solargrid._atlas.fitting.run import fit_stations
from solargrid._atlas.method.first_guess import INGREDIENTS
from solargrid._atlas.method.learning import learn
from solargrid._atlas.method.settings import Settings
from solargrid._atlas.validation.folds import FEWEST, Trial, by_method
from solargrid._atlas.validation.result import Validation
from solargrid._atlas.validation.scores import errors, scores
from solargrid._atlas.validation.variogram import variograms
from solargrid._errors import InputError
from solargrid._messages import PYTHON
from solargrid._types import StationsSource

_MOST_SINGLE, _GROUPS = 100, 10
_LARGE = 300  # stations, above which one fit takes a second or more


def validate(stations: StationsSource, **options: Unpack[FitOptions]) -> Validation:
    """Hide stations, fit everything again without them, and compare the predictions with what they recorded.

    Stations are hidden one at a time (above 100 stations, in ten scattered groups), and in spatial blocks.
    ``stations`` and ``options`` are as for `fit`; its ``method`` is the one examined in detail.
    Print the result to read it.
    """
    fitted = fit_stations(stations, options)
    trial, method = Trial.of(fitted), fitted.settings.method
    if (count := len(trial.scored)) < FEWEST:
        raise InputError(
            f"Cross-validation needs at least {FEWEST} stations with the same kind of value, not {count}. "
            "The maps still carry a standard error."
        )
    single = count <= (_MOST_SINGLE if len(trial.network) <= _LARGE else _GROUPS)
    scheme = "leave-one-out" if single else f"{_GROUPS}-fold"
    methods, omissions = by_method(fitted.settings), _omissions(fitted)
    folds = trial.groups(_MOST_SINGLE if single else _GROUPS)
    scattered = trial.run(folds, methods | omissions, "Hiding stations").assign(scheme=scheme)
    blocks = trial.run(trial.blocks(), methods, "Hiding blocks").assign(scheme="spatial-blocks")
    both = pd.concat([scattered[scattered["variant"].isin(methods)], blocks]).rename(
        columns={"variant": "method"}
    )
    predictions = _named(both, fitted)
    detail = predictions[(predictions["scheme"] == scheme) & (predictions["method"] == method)]
    kriged = fitted.learned if method in ("cokriging", "ordinary") else None
    return Validation(
        truth=trial.kind,
        note=" ".join(map(PYTHON.say, trial.sentences)),
        method=method,
        summary=scores(predictions, ["scheme", "method"]),
        by_month=errors(detail[detail["month"] > 0], ["month"]).sort_index().reset_index(),
        by_station=scores(detail.sort_index(kind="stable"), ["station", "name", "lat", "lon"]),
        contributions=_contributions(scattered, list(omissions)),
        variograms=variograms(kriged or learn(fitted.network, methods["cokriging"])),
        predictions=predictions.reset_index(drop=True),
    )


def _omissions(fitted: Fitted) -> dict[str, Settings]:
    names: dict[str, str | int] = {
        n: n for n in INGREDIENTS if n != "cloud" or fitted.grids.cloud is not None
    }
    names |= {
        f"covariate {index + 1}: {field.name}": index for index, field in enumerate(fitted.grids.covariates)
    }
    return {
        name: replace(fitted.settings, method="cokriging", without=frozenset([key]))
        for name, key in names.items()
    }


def _contributions(predictions: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    rmse = scores(predictions, ["variant"]).set_index("variant")["rmse_pct"]
    without = rmse[names].to_numpy()
    gain = 100 * (1 - rmse["cokriging"] / rmse[names]).fillna(0).to_numpy()
    return pd.DataFrame({"ingredient": names, "rmse_pct_without": without, "error_removed_pct": gain})


def _named(predictions: pd.DataFrame, fitted: Fitted) -> pd.DataFrame:
    """With each station's id, name and place, and indexed by its position."""
    position, stations = predictions["station"].to_numpy(), fitted.stations
    named = {
        key: stations.get(key, stations["station"]).to_numpy()[position]
        for key in ("station", "name", "lat", "lon")
    }
    columns = ["scheme", "method", *named, "month", "observed", "predicted", "stderr"]
    return predictions.assign(**named)[columns].set_index(position)
