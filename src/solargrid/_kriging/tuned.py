"""The predictor's equations in float32, in steps that stay in cache, without the zeros of the triangles."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from solargrid._kriging.posterior import GapErrors
from solargrid._kriging.predictor import Gaps, Prediction, Predictor, squares
from solargrid._kriging.space import positions

_CACHED = 1 << 17  # float32 values that fit in a core's cache beside their results
_Blocks = list[tuple[slice, slice, np.ndarray]]


def _exponential(squared: np.ndarray) -> None:
    np.sqrt(squared, out=squared)
    np.negative(squared, out=squared)
    np.exp(squared, out=squared)


def _gaussian(squared: np.ndarray) -> None:
    np.negative(squared, out=squared)
    np.exp(squared, out=squared)


def _spherical(squared: np.ndarray) -> None:
    distance = np.sqrt(np.minimum(squared, 1))
    np.multiply((1 - distance) ** 2, 1 + distance / 2, out=squared)


# PyKrige's models, in place on squared distances in units of this share of the range.
_KERNELS: dict[str, tuple[Callable[[np.ndarray], None], float]] = {
    "exponential": (_exponential, 1 / 3),
    "gaussian": (_gaussian, 4 / 7),
    "spherical": (_spherical, 1.0),
}
# Squared distances are capped here, since tinier correlations would be subnormal numbers, which are slow.
_FARTHEST = {"exponential": 30.0**2, "gaussian": 30.0, "spherical": np.inf}


class TunedPredictor:
    def __init__(self, plain: Predictor) -> None:
        covariance = plain.covariance
        self._stretch, self._channels = covariance.stretch, plain.channels
        self._kernel, share = _KERNELS[covariance.family]
        self._farthest = _FARTHEST[covariance.family]
        self._origin, self._unit = plain.points.mean(axis=1, keepdims=True), covariance.range * share
        points = (plain.points - self._origin) / self._unit
        # |p − t|² as one product. It needs float64, and a trace more so that rounding stays above zero.
        norms = squares(points)
        self._points = np.column_stack([-2 * points.T, np.ones(len(norms)), norms + 4e-15 * (norms + 1e-6)])
        self._prior, self._linear = plain.prior.astype("float32"), _single(plain.linear)
        self._whiteners = [_blocks(w, k) for w, k in zip(plain.whiteners, plain.loadings, strict=True)]
        self._gaps, self._gap_blocks = None, []
        if gaps := plain.gaps:
            self._gaps = Gaps(gaps.first, GapErrors(*map(_single, gaps.errors)), _single(gaps.drift_weights))
            self._gap_blocks = _blocks(plain.whiteners[-1][gaps.first :, gaps.first :].T, 1.0, upper=True)

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        count, total = len(self._points), len(height)
        targets = np.ones((5, total))
        targets[:3] = (positions(direction, height, self._stretch) - self._origin) / self._unit
        targets[3] = squares(targets[:3])
        capped = (
            np.sqrt(targets[3].max(initial=0)) + np.sqrt(self._points[:, 4].max())
        ) ** 2 > self._farthest
        linear = np.empty((len(self._linear), total), "float32")
        variance = np.empty((len(self._prior), total), "float32")
        gap_variance = np.empty((self._channels, total), "float32") if self._gaps else None
        # An odd multiple of the vector width keeps the rows from competing for the same cache lines.
        step = min(max(_CACHED // count // 32 * 32, 768), 4096) + 16
        inputs = whitened = np.empty((0, 0), "float32")
        for start in range(0, total, step):
            part = np.s_[start : min(start + step, total)]
            if inputs.shape[1] != (width := part.stop - start):
                inputs = np.ones((self._linear.shape[1], width), "float32")
                whitened = np.empty((count, width), "float32")
            self._correlate(targets[:, part], inputs[:count], capped)
            inputs[count:-1] = features[:, part]
            np.matmul(self._linear, inputs, out=linear[:, part])
            for band, blocks in enumerate(self._whiteners):
                variance[band, part] = squares(_product(blocks, inputs, whitened))
            if self._gaps and gap_variance is not None:
                gap_variance[:, part] = self._gap_variance(self._gaps, whitened, linear[:, part], inputs)
        drift_errors = np.split(linear[self._channels :], len(self._prior))
        variance = self._prior[:, None] - variance + [squares(errors) for errors in drift_errors]
        return Prediction(linear[: self._channels], variance, gap_variance)

    def _correlate(self, targets: np.ndarray, out: np.ndarray, capped: bool) -> None:
        step = _CACHED // 2 // targets.shape[1]
        for start in range(0, len(out), step):
            part = out[start : start + step]
            part[:] = self._points[start : start + step] @ targets
            if capped:
                np.minimum(part, self._farthest, out=part)
            self._kernel(part)

    def _gap_variance(
        self, gaps: Gaps, whitened: np.ndarray, linear: np.ndarray, spare: np.ndarray
    ) -> np.ndarray:
        trailing = whitened[gaps.first :]
        weights = _product(self._gap_blocks, trailing, spare[: len(trailing)])
        weights += np.matmul(gaps.drift_weights, linear[-gaps.drift_weights.shape[1] :], out=trailing)
        return gaps.variance(weights)


def _single(matrix: np.ndarray) -> np.ndarray:
    """As float32, without the entries too small to matter, whose products would be subnormal."""
    single = matrix.astype("float32", order="C")
    single[np.abs(single) < 1e-18] = 0
    return single


def _blocks(triangle: np.ndarray, scale: np.ndarray | float, upper: bool = False) -> _Blocks:
    """Bands of rows, each with only the columns that are not zero, and those scaled."""
    count = len(triangle)
    height = 32 if count <= 200 else 96 if count <= 1500 else 256
    scale = np.broadcast_to(scale, count)
    blocks = []
    for top, bottom in pairwise(np.linspace(0, count, max(round(count / height), 1) + 1).astype(int)):
        rows, columns = np.s_[top:bottom], np.s_[top:count] if upper else np.s_[0:bottom]
        blocks.append((rows, columns, _single(triangle[rows, columns] * scale[columns])))
    return blocks


def _product(blocks: _Blocks, matrix: np.ndarray, out: np.ndarray) -> np.ndarray:
    for rows, columns, block in blocks:
        np.matmul(block, matrix[columns], out=out[rows])
    return out
