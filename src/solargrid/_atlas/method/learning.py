"""From a network to its covariance, its first guess and its posterior."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solargrid._atlas.method import seasons
from solargrid._atlas.method.covariates import readings
from solargrid._atlas.method.first_guess import INGREDIENTS, FirstGuess
from solargrid._atlas.method.network import Network
from solargrid._atlas.method.observations import Observations
from solargrid._atlas.method.settings import Settings
from solargrid._kriging.covariance import Covariance
from solargrid._kriging.likelihood import Optimum, Sample, blocks, fit_covariance
from solargrid._kriging.posterior import Posterior
from solargrid._kriging.problem import Problem

_EVIDENCE = 1.5  # log odds by which a covariate must improve the fit to be used


@dataclass(frozen=True)
class Learned:
    network: Network
    guess: FirstGuess
    observations: Observations
    problem: Problem
    covariance: Covariance

    @cached_property
    def posterior(self) -> Posterior:
        return Posterior(self.problem, self.covariance)


def learn(network: Network, settings: Settings) -> Learned:
    without = frozenset(name for name in INGREDIENTS if settings.is_plain or name in settings.without)
    guess, observations = FirstGuess.of(network.places, without), Observations(network, settings)
    problem = observations.problem(guess, seasons.mixing(guess.months))
    prior, widths = settings.prior(
        guess.months, bool(problem.rows.kind.any()), network.places.variability.mean(axis=1)
    )
    # Values that hold little of K, such as those from temperature, teach little of its covariance.
    # Those that are wrong together teach nothing.
    held = float(problem.rows.slope[~observations.doubted].max(initial=0))
    widths = {
        name: width * (1 if name.startswith("own") else held)
        for name, width in widths.items()
        if held or name.startswith("own")
    }
    if settings.method == "idw":
        return Learned(network, guess, observations, problem, prior)
    pilots = [Posterior(block, prior) for block in blocks(problem)]
    mixing = seasons.mixing(guess.months, None if settings.sizes_are_fixed else _errors(pilots))
    # Gaps are filled once, under the prior, so that every first guess is judged on the same values.
    filled = [pilot.filled + pilot.problem.rows.features @ problem.trend.guess for pilot in pilots]

    def judged(guess: FirstGuess, handicap: float) -> tuple[float, Learned]:
        problem = observations.problem(guess, mixing)
        fitted = _fit(problem, filled, prior, widths)
        return fitted.cost + handicap, Learned(network, guess, observations, problem, fitted.covariance)

    cost, best = judged(guess, 0)
    for index in range(len(guess.covariates)):
        if not settings.is_plain and index not in settings.without:
            rivals = [
                judged(best.guess.with_covariate(index, r), _EVIDENCE * (not r.is_radiation))
                for r in readings(network, index)
            ]
            cost, best = min([(cost, best), *rivals], key=lambda pair: pair[0])
    return best


def _fit(problem: Problem, filled: list[np.ndarray], prior: Covariance, widths: dict[str, float]) -> Optimum:
    pairs = zip(blocks(problem), filled, strict=True)
    samples = [Sample(block, values - block.rows.features @ block.trend.guess) for block, values in pairs]
    return fit_covariance(samples, prior, widths)


def _errors(pilots: list[Posterior]) -> np.ndarray:
    errors = [np.where(pilot.gaps, np.nan, pilot.left_out()[0] @ pilot.problem.mixing) for pilot in pilots]
    return np.vstack(errors)[np.concatenate([pilot.problem.rows.slope for pilot in pilots]) > 0.5]
