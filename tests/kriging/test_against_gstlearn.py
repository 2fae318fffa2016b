"""Ordinary co-kriging of two variables at different stations, each with its own unknown mean."""

from dataclasses import replace

import numpy as np
import pytest

from solargrid._kriging.posterior import Posterior
from solargrid._kriging.predictor import Predictor
from solargrid._kriging.problem import Problem, Trend
from solargrid._kriging.space import positions

gl = pytest.importorskip("gstlearn")


def database(points, **variables):
    db = gl.Db()
    for name, values in (dict(zip("xyz", points, strict=True)) | variables).items():
        db[name] = values
    db.setLocators(list("xyz"), gl.ELoc.X)
    if variables:
        db.setLocators(list(variables), gl.ELoc.Z)
    return db


@pytest.mark.parametrize(
    ("family", "per_range"), [("exponential", 1 / 3), ("spherical", 1), ("gaussian", 4 / 7)]
)
@pytest.mark.parametrize("paired", [0, 3])
def test_estimate_and_standard_error_agree(make_problem, covariance, targets, family, per_range, paired):
    c = replace(covariance, family=family, floor=0.0)
    rows = make_problem(1, primaries=7, secondaries=15, paired=paired).rows
    # The secondary's own mean is a drift that only its rows have, with a prior too wide to matter.
    rows = rows._replace(
        values=rows.values[:, :1] + 3 * rows.kind[:, None],
        features=1.0 * rows.kind[:, None],
        slope=np.ones(22),
        noise=0 * rows.noise,
    )
    trend = Trend(np.zeros((1, 1)), np.zeros((0, 1, 1)), np.full((1, 1, 1), 1e6), np.zeros(1))
    problem = Problem(rows, trend, np.eye(1), (slice(0, 1),), np.array([np.inf]), np.zeros((2, 1)), 1.0)
    direction, height, _ = targets
    ours = Predictor(Posterior(problem, c))(direction, height, np.zeros((1, len(height))))

    gl.defineDefaultSpace(gl.ESpaceType.RN, 3)
    table = np.full((2, rows.site.max() + 1), np.nan)
    table[rows.kind, rows.site] = rows.values[:, 0]
    first = np.unique(rows.site, return_index=True)[1]
    data = database(positions(rows.direction, rows.height, c.stretch)[:, first], one=table[0], two=table[1])
    points = database(positions(direction, height, c.stretch))
    shared, local = np.outer([1, c.slope], [1, c.slope]), c.noise**2 / 2
    fields = c.field**2 * shared + np.diag([0, c.own_field**2])
    model = gl.Model.createFromParam(
        gl.ECov.fromKey(family.upper()), range=c.range * per_range, sills=fields, flagRange=False
    )
    model.addCovFromParam(gl.ECov.NUGGET, sills=local * shared + np.diag([local, c.own_noise**2]))
    model.setDriftIRF(0)
    assert gl.kriging(data, points, model, gl.NeighUnique()) == 0

    np.testing.assert_allclose(ours.mean[0], points["Kriging.one.estim"], rtol=0, atol=1e-8)
    np.testing.assert_allclose(np.sqrt(ours.variance[0]), points["Kriging.one.stdev"], rtol=0, atol=1e-8)
