"""The two ways to understand a raster of unknown meaning and unit. The likelihood chooses between them."""

from typing import NamedTuple

import numpy as np

from solargrid._atlas.method.network import Network

_FARTHEST = 4.0  # standard deviations from the stations' mean
_UNLIKE = 0.05  # s.d. of annual K between two maps


class Reading(NamedTuple):
    """As radiation, which becomes clearness at the background's level; or as something correlated."""

    is_radiation: bool
    offset: np.ndarray  # (bands, 1)
    scale: float

    def features(self, values: np.ndarray, top: np.ndarray) -> np.ndarray:
        if self.is_radiation:
            return np.clip(_clearness(values, top) * self.scale, 0, 1)
        return np.clip((values - self.offset) * self.scale, -_FARTHEST, _FARTHEST)


def readings(network: Network, index: int) -> list[Reading]:
    values, top = network.places.covariates[index], network.places.top
    offset = values.mean(axis=1, keepdims=True)
    if (spread := float((values - offset).std())) <= 1e-6 * np.abs(values).max():
        return []  # the same at every station, so nothing can be learned about it
    found = [Reading(False, offset, 1 / spread)]
    if values.min() >= 0 and (level := np.median(_clearness(values, top))) > 0:
        background = network.places.background
        radiation = Reading(True, offset * 0, float(np.median(background) / level))
        # A few stations can agree with anything by chance; a real radiation map also resembles the
        # background.
        if np.std(radiation.features(values, top).mean(axis=0) - background.mean(axis=0)) < _UNLIKE:
            found.append(radiation)
    return found


def _clearness(radiation: np.ndarray, top: np.ndarray) -> np.ndarray:
    return radiation / np.maximum(top if len(radiation) == len(top) else top.mean(axis=0), 0.1)
