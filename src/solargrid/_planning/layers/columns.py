"""Layers as the columns of a table."""

import re

from solargrid._planning.layers.layer import Layer
from solargrid._units import Unit

_SUFFIXES = {"kWh/kWp/day": "kwh_kwp_day", "degree": "deg", "%": "pct"}


def in_unit(layer: Layer, unit: Unit) -> tuple[float, str]:
    """The factor on its values, and the ending of its columns' names."""
    return (unit.per_kwh, unit.suffix) if layer.is_radiation else (1.0, _SUFFIXES[layer.unit])


def band_names(stem: str, layer: Layer) -> list[str]:
    """``ghi_january_march`` and so on, for a layer whose bands are not months."""
    return [re.sub(r"\W", "_", f"{stem.partition('_')[0]}_{band.lower()}") for band in layer.bands]
