"""What quality control found, and the text in which each station carries its own share."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solargrid._messages import (
    COMMAND_LINE,
    Phrase,
)
from solargrid._messages.phrases import from_json, to_json
from solargrid._stations.records.rows import Rows

SEVERITIES = ("impossible", "suspect", "note")


class Rule(NamedTuple):
    check: str  # a fixed name, for programs
    severity: str
    reason: Phrase  # for people


class Batch(NamedTuple):
    """Findings that share a rule and a variable."""

    rule: Rule
    variable: str
    site: np.ndarray
    details: dict[str, np.ndarray]  # any of year, month, day, value, limit


class Findings:
    def __init__(self) -> None:
        self.batches: list[Batch] = []

    def add(self, rule: Rule, variable: str, site: ArrayLike, **details: ArrayLike) -> None:
        site = np.atleast_1d(site)
        if len(site):
            arrays = {name: np.broadcast_to(values, site.shape) for name, values in details.items()}
            self.batches.append(Batch(rule, variable, site, arrays))

    def add_rows(
        self, rule: Rule, variable: str, rows: Rows, mask: np.ndarray, limit: ArrayLike = np.nan
    ) -> None:
        """List the rows, and act on them: impossible values are blanked, suspect ones marked."""
        if not mask.any():
            return
        details = {"year": rows.year, "month": rows.month, "day": rows.day, "value": rows.values[variable]}
        details["limit"] = np.broadcast_to(limit, mask.shape)
        self.add(rule, variable, rows.site[mask], **{name: array[mask] for name, array in details.items()})
        if rule.severity == "impossible":
            rows.blank(variable, mask)
        elif rule.severity == "suspect":
            rows.mark(variable, mask)

    def has(self, prefix: str) -> bool:
        return any(batch.rule.check.startswith(prefix) for batch in self.batches)

    def encode(self, stations: int) -> np.ndarray:
        """A JSON list per station. Details are stored by column, as a bad daily record has thousands."""
        entries: list[list[str]] = [[] for _ in range(stations)]
        for batch in self.batches:
            shared = {**batch.rule._asdict(), "variable": batch.variable}
            shared["reason"] = COMMAND_LINE.say(batch.rule.reason)
            if batch.rule.reason.values:  # otherwise the reason is its own template
                shared["phrase"] = to_json(batch.rule.reason)
            for site, chosen in _by_site(batch.site):
                entry = shared | {name: _as_list(array[chosen]) for name, array in batch.details.items()}
                entries[site].append(json.dumps(entry, ensure_ascii=False, separators=(",", ":")))
        return np.array([f"[{','.join(own)}]" for own in entries], object)


def _by_site(site: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    order = np.argsort(site, kind="stable")
    sites, starts = np.unique(site[order], return_index=True)
    return zip(sites, np.split(order, starts[1:]), strict=True)


def _as_list(array: np.ndarray) -> list[float | None]:
    if array.dtype.kind != "f":
        return array.tolist()
    rounded = np.where(np.abs(array) < 1e9, array.clip(-1e9, 1e9).round(4), array)
    return np.where(np.isfinite(array), rounded, None).tolist()  # type: ignore[call-overload]


def _entries(text: object) -> list[dict[str, Any]]:
    return json.loads(text) if isinstance(text, str) and text else []


def reason_phrases(texts: Iterable[str]) -> dict[str, Phrase]:
    """For each ``reason`` among these findings, the phrase that words it in any language."""
    phrases = {}
    for entry in (entry for text in texts for entry in _entries(text)):
        stored, template = (
            from_json(entry.get("phrase")),
            entry["reason"].replace("{", "{{").replace("}", "}}"),
        )
        phrases[entry["reason"]] = stored if isinstance(stored, Phrase) else Phrase(template)
    return phrases


def decode(stations: Iterable[str], texts: Iterable[str]) -> pd.DataFrame:
    """The findings of these stations as a table, gravest first."""
    entries = [
        entry | {"station": str(station)}
        for station, text in zip(stations, texts, strict=True)
        for entry in _entries(text)
    ]
    entries.sort(key=lambda entry: SEVERITIES.index(entry["severity"]))
    sizes = [max((len(v) for v in entry.values() if isinstance(v, list)), default=1) for entry in entries]

    def text(name: str) -> pd.Series:
        return pd.Series(np.array([entry[name] for entry in entries], object).repeat(sizes), dtype=str)

    def numbers(name: str) -> pd.Series:
        parts = [np.array(e.get(name, [None] * size), float) for e, size in zip(entries, sizes, strict=True)]
        return pd.Series(np.concatenate([[], *parts]))

    columns = {"station": text("station")}
    columns |= {name: numbers(name).replace(0, np.nan).astype("Int64") for name in ("year", "month", "day")}
    columns |= {"variable": text("variable"), "value": numbers("value"), "limit": numbers("limit")}
    return pd.DataFrame(columns | {name: text(name) for name in ("severity", "check", "reason")})
