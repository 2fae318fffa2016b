"""Coefficient files: the JSON that `calibrate` writes, and tables that users type."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from solargrid._errors import InputError
from solargrid._version import __version__

FORMAT_VERSION = 1
SEASONS = ("year", "apr-sep", "oct-mar")
# Wide enough for any real fit; they catch percentages and lost decimal points.
_LIMITS = {
    "angstrom": {"a": (-0.5, 1.0), "b": (-0.5, 1.5)},
    "berlyand": {"a": (-2.0, 2.0), "b": (-2.0, 2.0)},
    "hargreaves": {"a": (0.02, 0.5), "b": (0.0, 0.0)},
}


class Row(NamedTuple):
    """Coefficients for one station, one zone, one Köppen class or, with all three blank, everywhere."""

    a: float
    b: float
    station: str = ""
    zone: str = ""
    koppen: str = ""
    season: str = "year"
    error: float = 0.0  # RMSE of long-term monthly means as a share of H0, where known

    @property
    def scope(self) -> tuple[str, str]:
        named = [(kind, getattr(self, kind)) for kind in ("station", "zone", "koppen") if getattr(self, kind)]
        return named[0] if named else ("all", "")


def checked_row(row: Row, model: str, where: str) -> Row:
    for name, (low, high) in _LIMITS[model].items():
        if not low <= (value := getattr(row, name)) <= high:
            raise InputError(
                f"{where}: {name} = {value:g} cannot be a coefficient of the {model} model. "
                f"Give a number from {low:g} to {high:g}."
            )
    if row.season not in SEASONS:
        raise InputError(f"{where}: unknown season {row.season!r}. Use {', '.join(SEASONS)}.")
    return row


def read_coefficients(source: Path | pd.DataFrame, model: str) -> tuple[str, tuple[Row, ...]]:
    """The model and its rows. ``model`` is assumed where the source names none."""
    raise InputError("Coefficient files are not read yet.")
