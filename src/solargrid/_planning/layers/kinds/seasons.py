"""``seasons``."""

import numpy as np

from solargrid._planning.layers.layer import SEASONS, Asked, Kind, Layer, Layers, Places
from solargrid._units import DAYS_IN_MONTH


def _seasons(places: Places, _: Asked) -> Layers:
    days = DAYS_IN_MONTH.reshape(4, 3)
    means = np.einsum("nsm,sm->ns", places.ghi.reshape(-1, 4, 3), days / days.sum(axis=1, keepdims=True))
    yield "ghi_seasonal", Layer(means, "Seasonal mean global horizontal irradiation", bands=SEASONS)


QUARTERS = Kind(_seasons)
