"""Hide stations, fit everything again without them, and predict them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.method.network import DARK, Network, column
from solargrid._atlas.method.outliers import learn_robustly
from solargrid._atlas.method.plausibility import doubt
from solargrid._atlas.method.settings import METHODS, Settings
from solargrid._atlas.method.surface import Surface
from solargrid._atlas.validation.scores import scores
from solargrid._kriging.space import compact_groups
from solargrid._messages import PYTHON, Phrase, phrase
from solargrid._progress import progress
from solargrid._threads import one_blas_thread
from solargrid._units import MONTH_WEIGHTS

Truth = Literal["measured", "estimated", "doubtful"]
FEWEST = 3  # stations to score
_BLOCKS = 8
_ANNUAL = 0  # the month number of annual means


@dataclass(frozen=True)
class Trial:
    network: Network
    truth: np.ndarray  # K by (station, month), NaN where unknown
    kind: Truth
    doubted: bool  # whether the table's measurements are implausible

    @classmethod
    def of(cls, fitted: Fitted) -> Trial:
        """Enough plausible measurements are the truth, even where a named model keeps them out of the fit."""
        network = fitted.network
        top = np.where(network.places.top > 0, network.places.top, np.nan).T
        compared = column(fitted.stations, "ghi_measured")[network.station] / top
        measured = np.where(
            np.isnan(network.measured) & np.isfinite(network.best), compared, network.measured
        )
        found = doubt(measured, network.places, too_bright=fitted.settings.too_bright)
        doubted = found is not None and not fitted.settings.keep_outliers
        counts = [np.isfinite(values).any(axis=1).sum() for values in (measured, network.estimated)]
        if counts[0] >= min(FEWEST, counts[1] + 1) and (not doubted or network.has_pyranometer.any()):
            return cls(network, measured, "doubtful" if doubted else "measured", doubted)
        network = network.without_pyranometers(network.station)
        return cls(network, network.estimated, "estimated", doubted)

    @property
    def scored(self) -> np.ndarray:
        return np.flatnonzero(np.isfinite(self.truth).any(axis=1))

    @property
    def sentences(self) -> tuple[Phrase, ...]:
        count = len(self.scored)
        if self.kind == "measured":
            return (phrase("The truth is measured: the pyranometers at {count:,} stations.", count=count),)
        implausible = phrase("The measured values are implausible, and are not taken for the truth.")
        if self.kind == "doubtful":
            return implausible, phrase(
                "These scores only show how well the {count:,} stations agree with each other. "
                "They say nothing of the map's level.",
                count=count,
            )
        estimated = phrase(
            "The truth is itself estimated, by a model at {count:,} stations. "
            "These scores leave out that model's own error, so the real error is larger.",
            count=count,
        )
        return (implausible, estimated) if self.doubted else (estimated,)

    def groups(self, most: int) -> list[np.ndarray]:
        """Each station alone; or, if they are more than ``most``, that many scattered groups."""
        scored = self.scored
        if len(scored) > most:
            scored = scored[np.concatenate(compact_groups(self.network.places.direction[:, scored], 1))]
        return [scored[start::most] for start in range(min(most, len(scored)))]

    def blocks(self) -> list[np.ndarray]:
        """Neighbourhoods of stations of every kind, each with at least one to score."""
        count = len(self.network)
        groups = compact_groups(self.network.places.direction, min(max(-(-count // _BLOCKS), 2), count - 1))
        return [group for group in groups if np.isin(group, self.scored).any()]

    def run(self, folds: list[np.ndarray], variants: dict[str, Settings], label: str) -> pd.DataFrame:
        """Columns: variant, station (its position in the Dataset), month, observed, predicted, stderr."""
        jobs = [(name, hidden) for hidden in folds for name in variants]
        with one_blas_thread(len(self.network)):
            parts = [
                pd.DataFrame({"variant": name, **part})
                for name, hidden in progress(jobs, len(jobs), label)
                for part in self._predict(hidden, variants[name])
            ]
        return pd.concat(parts, ignore_index=True).dropna(subset="observed")

    def _predict(self, hidden: np.ndarray, settings: Settings) -> Iterator[dict[str, np.ndarray]]:
        shown = self.network.take(np.delete(np.arange(len(self.network)), hidden))
        # Values that are not the truth can only be predicted at their own level.
        settings = replace(settings, free_level=settings.free_level or self.kind != "measured")
        surface = Surface.of(learn_robustly(shown, settings)[0], settings)
        places, station = self.network.places.take(hidden), self.network.station[hidden]
        result = (surface if self.kind == "measured" else replace(surface, model_error=0.0))(places)
        observed = self.truth[hidden].T * places.top
        annual = observed[0]
        if "ghi" in result:
            month, station_by_month = np.broadcast_arrays(np.arange(1, 13)[:, None], station)
            columns = station_by_month, month, observed, result["ghi"], result["ghi_stderr"]
            yield dict(zip(_COLUMNS, map(np.ravel, columns), strict=True))
            # Months too dark to have a clearness index hold next to nothing of the year.
            dark = places.top <= DARK
            annual = MONTH_WEIGHTS @ np.where(dark, result["ghi"], observed)
        columns = (
            station,
            np.full(len(station), _ANNUAL),
            annual,
            result["ghi_annual"],
            result["ghi_annual_stderr"],
        )
        yield dict(zip(_COLUMNS, columns, strict=True))


_COLUMNS = ("station", "month", "observed", "predicted", "stderr")


def by_method(settings: Settings) -> dict[str, Settings]:
    return {method: replace(settings, method=method) for method in METHODS}


def quick_scores(fitted: Fitted) -> pd.DataFrame | None:
    """The methods side by side, in a time that suits a report. None with too few stations."""
    if not len(fitted.network) or len((trial := Trial.of(fitted)).scored) < FEWEST:
        return None
    if len(trial.network) > 300:
        folds = trial.groups(10)[:1]
        how = phrase("{count:,} of them, spread over the network, were hidden together.", count=len(folds[0]))
    else:
        folds = trial.groups(30 if len(trial.scored) <= 30 else 10)
        in_groups = phrase("They were hidden in {count} groups in turn.", count=len(folds))
        how = phrase("Each was hidden in turn.") if len(folds[0]) == 1 else in_groups
    table = scores(trial.run(folds, by_method(fitted.settings), "Cross-validating"), ["variant"])
    table = table.rename(columns={"variant": "method"})
    table.attrs["truth"] = " ".join(map(PYTHON.say, (*trial.sentences, how)))
    table.attrs |= {"sentences": (*trial.sentences, how), "kind": trial.kind}
    return table
