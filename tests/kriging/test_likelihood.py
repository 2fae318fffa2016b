from dataclasses import fields, replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from solargrid._kriging.covariance import Matrices
from solargrid._kriging.likelihood import Sample, blocks, fit_covariance


def joint_covariance(problem, covariance, mean_sd):
    terms = (problem.terms @ problem.mixing).reshape(2, -1)
    matrix = terms.T @ terms
    for band, components in enumerate(problem.bands):
        drifts, mixing = (
            problem.drifts(band) * [min(mean_sd, problem.level[band]), 1, 1],
            problem.mixing[components],
        )
        matrix += np.kron(Matrices(problem).band(covariance, band) + drifts @ drifts.T, mixing.T @ mixing)
    return matrix


@pytest.mark.parametrize("level", [np.inf, 0.6])
def test_cost_follows_scipys_normal_density(make_problem, covariance, level):
    problem = make_problem(0, secondaries=6, paired=2, level=level)
    rivals = covariance, replace(covariance, field=0.6, range=300, slope=1.2, noise_ratio=0.5)
    ours = [Sample(problem, problem.departures).cost(each, [])[0] for each in rivals]
    density = [
        multivariate_normal(cov=joint_covariance(problem, c, 300)).logpdf(problem.departures.ravel())
        for c in rivals
    ]
    assert ours[0] - ours[1] == pytest.approx(density[1] - density[0], abs=1e-3)


def test_first_order_changes_match_finite_differences(make_problem, covariance):
    problem = make_problem(0, secondaries=6, paired=2)
    sample = Sample(problem, problem.departures)
    names = [field.name for field in fields(covariance) if field.name not in ("family", "floor")]
    nudged = [replace(covariance, **{name: getattr(covariance, name) * (1 + 1e-6)}) for name in names]
    cost, changes = sample.cost(covariance, nudged)
    np.testing.assert_allclose(changes, [sample.cost(each, [])[0] - cost for each in nudged], rtol=1e-3)


def test_the_parameters_of_a_simulation_are_found(make_problem, covariance):
    problem, truth = make_problem(5, primaries=280), replace(covariance, range=250)
    draw = np.linalg.cholesky(joint_covariance(problem, truth, 1)) @ np.random.default_rng(0).normal(
        size=280 * 4
    )
    values = draw.reshape(-1, 4) + problem.rows.features @ problem.trend.guess
    parts = blocks(replace(problem, rows=problem.rows._replace(values=values)))
    assert len(parts) == 3
    start = replace(truth, field=0.3, noise=1.0, range=2000)
    widths = dict.fromkeys(("field", "noise", "range"), 2.0)
    found = fit_covariance([Sample(part, part.departures) for part in parts], start, widths).covariance
    assert found.field == pytest.approx(truth.field, rel=0.15)
    assert found.noise == pytest.approx(truth.noise, rel=0.3)
    assert found.range == pytest.approx(truth.range, rel=0.35)
