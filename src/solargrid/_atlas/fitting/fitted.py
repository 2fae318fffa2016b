"""A fit with the record of what went into it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from solargrid._atlas.method.first_guess import FirstGuess
from solargrid._atlas.method.learning import Learned
from solargrid._atlas.method.network import Network
from solargrid._atlas.method.outliers import Outlier
from solargrid._atlas.method.places import Grids
from solargrid._atlas.method.settings import Settings
from solargrid._atlas.method.surface import Surface
from solargrid._fields.sources import input_files
from solargrid._io.local import local_path
from solargrid._messages import Notice


@dataclass(frozen=True)
class Fitted:
    stations: xr.Dataset
    grids: Grids
    settings: Settings
    network: Network  # with the outliers, which `learned.network` lacks
    learned: Learned | None  # None without stations
    outliers: list[Outlier]
    options: dict[str, Any]  # as JSON
    inputs: tuple[Path, ...]
    notes: tuple[Notice, ...]

    @property
    def guess(self) -> FirstGuess:
        return self.learned.guess if self.learned else FirstGuess.of(self.network.places)

    def surface(self) -> Surface:
        return Surface.of(self.learned, self.settings) if self.learned else Surface.unobserved(self.guess)

    def label(self, station: int) -> str:
        """A station, by its position in the Dataset, for a message."""
        key = str(self.stations["station"].to_numpy()[station])
        name = str(self.stations["name"].to_numpy()[station]) if "name" in self.stations.coords else ""
        return key if name in ("", key) else f"{key} ({name})"


def recorded(value: Any) -> Any:
    """As JSON. A file goes by its name, because the record is passed on and its folder is private."""
    if isinstance(value, str | os.PathLike) and input_files(value):
        path, part = local_path(value)
        return path.absolute().name + (f":{part}" if part else "")
    if isinstance(value, Mapping):
        return {str(key): recorded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [recorded(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    return f"<{type(value).__name__}>"
