from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solargrid._kriging.covariance import FAMILIES, Matrices
from solargrid._kriging.inverse_distance import InverseDistance
from solargrid._kriging.posterior import Posterior
from solargrid._kriging.predictor import Predictor
from solargrid._kriging.problem import Rows
from solargrid._kriging.space import compact_groups, directions
from solargrid._kriging.through_pykrige import PyKrigePredictor
from solargrid._kriging.tuned import TunedPredictor


def one_big_solve(problem, covariance, targets):
    """Every row and channel in one Gaussian process, with the gaps really left out, and fixed terms."""
    direction, height, features = targets
    count, zeros = len(height), np.zeros(len(height), int)
    extra = Rows(
        direction.T, height, 1000 + np.arange(count), zeros, zeros, zeros + 1, np.zeros((count, 2)),
        np.full((count, 4), np.nan), features.T,
    )  # fmt: skip
    rows = problem.rows._replace(direction=problem.rows.direction.T)
    rows = Rows(*map(np.concatenate, zip(rows, extra, strict=True)))
    joint = replace(problem, rows=rows._replace(direction=rows.direction.T), bias=problem.bias * [[0], [1]])
    joint.__dict__["centre"] = problem.centre
    matrix, observed_primary = 0, (rows.kind == 0) & (rows.site < 1000)
    for band, components in enumerate(problem.bands):
        drifts = joint.drifts(band) * [min(problem.level[band], 1e3), 1, 1]
        spatial = Matrices(joint).band(covariance, band) + drifts @ drifts.T
        spatial += problem.bias[0, band] ** 2 * np.outer(observed_primary, observed_primary)
        matrix += np.kron(spatial, problem.mixing[components].T @ problem.mixing[components])
    terms = ((rows.features - problem.centre) * rows.slope[:, None] @ problem.trend.terms).reshape(2, -1)
    known, wanted = np.isfinite(rows.values.ravel()), np.s_[-4 * count :]

    def condition(matrix):
        weights = np.linalg.solve(matrix[np.ix_(known, known)], matrix[known, wanted])
        mean = weights.T @ joint.departures.ravel()[known] + (features.T @ problem.trend.guess).ravel()
        return mean, np.diag(matrix[wanted, wanted] - matrix[wanted, known] @ weights)

    return condition(matrix + terms.T @ terms)[0].reshape(-1, 4).T, condition(matrix)[1].reshape(-1, 4).T


def channel_variance(problem, prediction):
    shares = np.array([(problem.mixing[band] ** 2).sum(axis=0) for band in problem.bands])
    return shares.T @ prediction.variance + (
        0 if prediction.gap_variance is None else prediction.gap_variance
    )


@pytest.mark.parametrize(("primaries", "paired", "level"), [(12, 4, np.inf), (12, 4, 0.6), (0, 0, 0.6)])
def test_bands_equal_one_big_solve(make_problem, covariance, targets, primaries, paired, level):
    problem = make_problem(0, primaries, 9, paired, level=level)
    ours = Predictor(Posterior(problem, covariance))(*targets)
    mean, variance = one_big_solve(problem, covariance, targets)
    np.testing.assert_allclose(ours.mean, mean, atol=1e-5)
    np.testing.assert_allclose(channel_variance(problem, ours), variance, rtol=1e-5)


def test_gaps_give_the_mean_of_one_big_solve_and_nearly_its_error(make_problem, covariance, targets):
    problem = make_problem(0, primaries=25, secondaries=9, paired=4, gaps=0.25)
    ours = Predictor(Posterior(replace(problem, spread=300.0), covariance))(*targets)
    mean, variance = one_big_solve(problem, covariance, targets)
    np.testing.assert_allclose(ours.mean, mean, atol=1e-4)
    np.testing.assert_allclose(np.sqrt(channel_variance(problem, ours)), np.sqrt(variance), rtol=0.07)
    ignoring = np.sqrt(channel_variance(problem, ours._replace(gap_variance=None)) / variance)
    assert ignoring.min() < 0.93


def test_left_out_equals_a_fit_without_the_row(make_problem, covariance):
    problem = make_problem(3)
    problem.rows.noise[0] = 0
    trend = problem.trend._replace(terms=0 * problem.trend.terms)
    problem = replace(problem, trend=trend, bias=0 * problem.bias)
    errors, variance = Posterior(problem, covariance).left_out()
    row = problem.rows.take([0])
    without = Predictor(Posterior(problem.take(np.arange(1, 12)), covariance))(
        row.direction, row.height, row.features.T
    )
    np.testing.assert_allclose(errors[0] @ problem.mixing, row.values[0] - without.mean[:, 0])
    np.testing.assert_allclose(variance[0, :2], without.variance[:, 0])


@given(
    st.integers(0, 1000),
    st.integers(1, 20),
    st.sampled_from(list(FAMILIES)),
    st.sampled_from([0, 0.2]),
    st.sampled_from([(1, np.inf), (1, 0.6), (0, 0.6)]),
)
def test_pykrige_solves_it_alike(make_problem, covariance, targets, seed, count, family, gaps, case):
    primary, level = case
    problem = make_problem(seed, count * primary, count * (1 - primary), gaps=gaps, level=level)
    posterior = Posterior(problem, replace(covariance, family=family))
    ours, theirs = Predictor(posterior)(*targets), PyKrigePredictor(posterior)(*targets)
    np.testing.assert_allclose(theirs.mean, ours.mean, atol=1e-9)
    np.testing.assert_allclose(channel_variance(problem, theirs), channel_variance(problem, ours), atol=1e-9)


@given(
    st.integers(0, 1000),
    st.integers(1, 300),
    st.sampled_from(list(FAMILIES)),
    st.sampled_from([0, 0.2]),
    st.sampled_from([20, 900]),
)
def test_float32_stays_close(make_problem, covariance, targets, seed, count, family, gaps, reach):
    problem = make_problem(seed, count, count // 2, count // 4, gaps)
    plain = Predictor(Posterior(problem, replace(covariance, family=family, range=reach)))
    on_stations = problem.rows.direction, problem.rows.height, problem.rows.features.T
    for points in (targets, on_stations):
        exact, fast = plain(*points), TunedPredictor(plain)(*points)
        np.testing.assert_allclose(fast.mean, exact.mean, atol=2e-4)
        np.testing.assert_allclose(
            channel_variance(problem, fast), channel_variance(problem, exact), rtol=1e-4
        )


def test_north_and_east_weigh_the_same_at_60_north(make_problem, covariance):
    # Both are 100 km from (60°N, 10°E) along a great circle.
    arc, start = 100 / 6371, np.radians(60)
    lat = np.degrees([start + arc, np.arcsin(np.sin(start) * np.cos(arc))])
    lon = 10 + np.degrees([0, np.arctan(np.tan(arc) / np.cos(start))])
    problem = make_problem(0, 2)
    values = np.array([[1.0] * 4, [0.0] * 4])
    rows = problem.rows._replace(
        direction=directions(lat, lon),
        height=np.zeros(2),
        noise=np.zeros((2, 2)),
        values=values,
        features=np.zeros((2, 3)),
    )
    centre = directions(np.array([60.0]), np.array([10.0])), np.zeros(1), np.zeros((3, 1))
    kriging = Predictor(Posterior(replace(problem, rows=rows), covariance))
    assert kriging(*centre).mean == pytest.approx(0.5, abs=1e-9)
    assert InverseDistance(rows.direction, values)(*centre).mean == pytest.approx(0.5, abs=1e-9)


def test_inverse_distance_skips_gaps():
    stations = directions(np.zeros(3), np.array([0.01, -0.02, 0.02]))
    weighting = InverseDistance(stations, np.array([[1, 1], [4, np.nan], [7, 6]]))
    mean = weighting(directions(np.zeros(1), np.zeros(1)), np.zeros(1), np.zeros((0, 1))).mean[:, 0]
    assert mean == pytest.approx([(4 * 1 + 4 + 7) / 6, (4 * 1 + 6) / 5])


@given(st.integers(1, 200), st.integers(1, 50))
def test_groups_hold_every_point_once(count, size):
    random = np.random.default_rng(count)
    groups = compact_groups(
        directions(random.uniform(-90, 90, count), random.uniform(-180, 180, count)), size
    )
    assert sorted(np.concatenate(groups)) == list(range(count))
    assert all(0 < len(group) <= size for group in groups)
