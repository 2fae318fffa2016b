"""Coefficient files: the JSON that `calibrate` writes, and tables that users type."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from solargrid._errors import InputError
from solargrid._io.sheets import check_suffix, write_table
from solargrid._tables import read_named
from solargrid._version import __version__

FORMAT_VERSION = 1
SEASONS = ("year", "apr-sep", "oct-mar")
SUFFIXES = (".json", ".csv", ".xlsx")
_SEASON_NAMES = {"annual": "year", "all": "year", "april-september": "apr-sep", "october-march": "oct-mar"}
_MARKS = str.maketrans(",٫/−", "...-")
_LAYOUT = "Each row needs the numbers a and b, and may name a station or a zone, and a season."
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


def write_coefficients(
    path: Path, model: str, records: Sequence[Mapping[str, Any]], about: Mapping[str, str]
) -> None:
    """JSON, or the same rows as a table. Fields beyond those of `Row` are there for people to read."""
    if check_suffix(path.name, SUFFIXES) != ".json":
        write_table(pd.DataFrame(records).assign(model=model, format_version=FORMAT_VERSION), path)
        return
    rows = [{key: None if pd.isna(value) else value for key, value in row.items()} for row in records]
    document = {"format_version": FORMAT_VERSION, "source": f"solargrid {__version__}", "model": model}
    text = json.dumps({**document, **about, "coefficients": rows}, indent=2, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8")


def read_coefficients(source: Path | pd.DataFrame, model: str) -> tuple[str, tuple[Row, ...]]:
    """The model and its rows. ``model`` is assumed where the source names none."""
    label = "The coefficient table" if isinstance(source, pd.DataFrame) else source.name
    if isinstance(source, Path) and source.suffix.lower() == ".json":
        records = _json_records(source)
    else:
        records = _table_records(source)
    if not records:
        raise InputError(f"{label} has no coefficients. {_LAYOUT}")
    for record in records.values():
        _require_version(_text(record.get("format_version")) or "1", label)
    models = {_text(record.get("model")).lower() or model for record in records.values()}
    if len(models) > 1 or (model := models.pop()) not in _LIMITS:
        raise InputError(f"{label} must be for one model, out of {', '.join(_LIMITS)}. Correct its `model`.")
    rows: dict[tuple[Any, ...], Row] = {}
    for where, record in records.items():
        row = checked_row(_row(record, model, where), model, where)
        if rows.setdefault((row.scope, row.season), row) != row:
            who = row.scope[1] or "all stations"
            raise InputError(f"{where}: a second set of coefficients for {who} ({row.season}). Keep one.")
    return model, tuple(rows.values())


def _json_records(path: Path) -> dict[str, dict[str, Any]]:
    remedy = "Write it again with `solargrid calibrate --out`."
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"{path.name} cannot be read as JSON: {error}. {remedy}") from None
    if isinstance(document, dict) and "format_version" in document:
        _require_version(_text(document["format_version"]), path.name)
        rows = document.get("coefficients")
        if isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
            model = {"model": document.get("model")}
            return {f"{path.name}, entry {n}": model | row for n, row in enumerate(rows, start=1)}
    raise InputError(
        f"{path.name} is not a coefficient file: it needs `format_version` and `coefficients`. {remedy}"
    )


def _table_records(source: Path | pd.DataFrame) -> dict[str, dict[str, Any]]:
    # All as text, since the numbers have their own rule for decimal marks.
    table = read_named(source, numeric=(), text=(*Row._fields, "model", "format_version", "month"))
    if "month" in table.frame:
        raise InputError(
            f"{table.labels[0]} has a column 'month', but coefficients can differ only by half-year. "
            f"Replace it with a column season, holding {', '.join(SEASONS)}."
        )
    records = table.frame.to_dict("index")
    return {table.where(index): record for index, record in records.items()}  # type: ignore[arg-type, misc]


def _require_version(version: str, label: str) -> None:
    if version not in map(str, range(1, FORMAT_VERSION + 1)):
        raise InputError(
            f"{label} has format version {version}, but solargrid {__version__} reads version "
            f"{FORMAT_VERSION}. Upgrade solargrid, or calibrate again."
        )


def _row(record: Mapping[str, Any], model: str, where: str) -> Row:
    def number(name: str, default: str = "") -> float:
        text = _text(record.get(name)) or default
        try:
            # A coefficient is below 10, so a comma or a Persian slash in it can only be a decimal mark.
            if math.isfinite(value := float(text.translate(_MARKS))):
                return value
        except ValueError:
            pass
        cause = f"{text!r} in {name} is not a number" if text else f"there is no {name}"
        raise InputError(f"{where}: {cause}. {_LAYOUT}")

    labels = {name: _text(record.get(name)) for name in ("station", "zone", "koppen")}
    season = re.sub(r"\W+|_", "-", _text(record.get("season")).lower()) or "year"
    b = number("b", "0" if model == "hargreaves" else "")
    return Row(number("a"), b, season=_SEASON_NAMES.get(season, season), error=number("error", "0"), **labels)


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))  # a spreadsheet's 40800.0
    return "" if pd.isna(value) is True else str(value).strip()
