"""A small neural network as plain numbers."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

COEFFICIENTS = Path(__file__).with_name("coefficients.json")
_REACH = 4.0  # standard deviations beyond which a predictor has no further effect


@dataclass(frozen=True)
class Network:
    """Layers of tanh units and a linear output, on standardised predictors. With one layer it is linear."""

    names: list[str]
    mean: np.ndarray
    spread: np.ndarray
    layers: list[np.ndarray]  # (inputs + 1, outputs), the intercepts last

    def standardised(self, columns: np.ndarray) -> np.ndarray:
        return ((columns - self.mean) / self.spread).clip(-_REACH, _REACH).astype("float32")

    def __call__(self, columns: np.ndarray) -> np.ndarray:
        values = self.standardised(columns)
        for layer in self.layers[:-1]:
            values = np.tanh(values @ layer[:-1] + layer[-1])
        return values @ self.layers[-1][:-1, 0] + self.layers[-1][-1, 0]


def save(networks: dict[str, Network]) -> None:
    def rounded(array: np.ndarray) -> list:
        return np.vectorize(lambda value: float(f"{value:.4g}"))(array).tolist()

    entries = {
        key: {
            "names": n.names,
            "mean": rounded(n.mean),
            "spread": rounded(n.spread),
            "layers": list(map(rounded, n.layers)),
        }
        for key, n in networks.items()
    }
    COEFFICIENTS.write_text(json.dumps(entries).replace("], ", "],\n") + "\n")


def load() -> dict[str, Network]:
    return {
        key: Network(
            e["names"], np.float32(e["mean"]), np.float32(e["spread"]), list(map(np.float32, e["layers"]))
        )
        for key, e in json.loads(COEFFICIENTS.read_text()).items()
    }
