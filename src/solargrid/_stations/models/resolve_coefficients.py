"""Turn whatever the user gave as coefficients into one set."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import xarray as xr

from solargrid._errors import InputError
from solargrid._stations.models.coefficient_file import Row, checked_row, read_coefficients
from solargrid._stations.models.coefficients import Coefficients
from solargrid._stations.models.presets import FAMILIES, is_preset, preset
from solargrid._types import (
    FilePath,
)

# The result of `calibrate`; a table; a file's path, a preset's name or "a,b"; or the numbers themselves.
CoefficientsSource: TypeAlias = (
    Coefficients | pd.DataFrame | FilePath | float | Sequence[float] | Mapping[str, float]
)

_FORMS = (
    "Give a and b (0.25,0.50), a file written by `solargrid calibrate`, a table with the columns a and b, "
    f"or a preset: {', '.join(FAMILIES)}, or one place of a preset, such as iran:isfahan or iran:zone-3."
)


def resolve_coefficients(
    given: CoefficientsSource | None, model: str, stations: xr.Dataset
) -> Coefficients | None:
    """``model`` is the one asked for. Bare numbers belong to it, or to Ångström-Prescott under auto."""
    if given is None:
        return None
    if model == "bird":
        raise InputError("The bird model takes no coefficients. Leave them out, or choose another model.")
    found = _resolve(given, "angstrom" if model == "auto" else model, stations)
    if model not in ("auto", found.model):
        raise InputError(
            f"The coefficients {found.name} are for the {found.model} model, not for {model}. "
            f"Choose the model {found.model} or auto, or leave the coefficients out."
        )
    return found


def _resolve(given: CoefficientsSource, model: str, stations: xr.Dataset) -> Coefficients:
    if isinstance(given, Coefficients):
        return given
    if isinstance(given, pd.DataFrame):
        return Coefficients("table", *read_coefficients(given, model))
    if isinstance(given, str) and is_preset(given):
        return preset(given, stations)
    if isinstance(given, str | os.PathLike) and os.path.isfile(given):  # noqa: PTH113 (never raises)
        path = Path(given)
        return Coefficients(path.name, *read_coefficients(path, model), path=path)
    numbers = _numbers(given)
    if len(numbers) != (1 if model == "hargreaves" else 2):
        wanted = "one coefficient, such as 0.19" if model == "hargreaves" else "two, such as 0.25,0.50"
        raise InputError(f"The {model} model takes {wanted}, not {given!r}. Use a point for decimals.")
    name = ",".join(f"{number:g}" for number in numbers)
    row = Row(numbers[0], numbers[1] if len(numbers) > 1 else 0.0)
    return Coefficients(name, model, (checked_row(row, model, f"Coefficients {name}"),))


def _numbers(given: Any) -> list[float]:
    if isinstance(given, Real):
        return [float(given)]
    if isinstance(given, Mapping) and set(given) in ({"a"}, {"a", "b"}):
        given = [given[key] for key in sorted(given)]
    try:
        return [
            float(part) for part in (given.replace(",", " ").split() if isinstance(given, str) else given)
        ]
    except (TypeError, ValueError):
        raise InputError(f"Coefficients {str(given)!r}: no such file or preset. {_FORMS}") from None


def described(text: str) -> Coefficients:
    """The set that `describe` recorded."""
    stored = json.loads(text)
    return Coefficients(stored["name"], stored["model"], tuple(Row(**row) for row in stored["rows"]))


def describe(coefficients: Coefficients) -> str:
    """The set as JSON, so that a result records the very numbers that made it."""
    rows = [{key: value for key, value in row._asdict().items() if value != ""} for row in coefficients.rows]
    return json.dumps({"name": coefficients.name, "model": coefficients.model, "rows": rows})
