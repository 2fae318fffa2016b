"""The mean of each single month of each year, and the text in which each station carries its own.

A dimension for the year would multiply the rows of ``to_dataframe``; one text per station follows
selections and joins, and takes no room for the years that a station lacks.
"""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from solargrid._errors import InputError
from solargrid._stations.records.rows import Rows


@dataclass
class ByYear:
    """Arrays by (station, year, month), or (station, year, 1) for annual means. NaN where missing."""

    years: np.ndarray  # those in which any station has a value, in order
    values: dict[str, np.ndarray]
    suspect: dict[str, np.ndarray]
    # By (station, month): what bringing the long-term means to a period has added to them.
    shift: dict[str, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, months: Rows, stations: int, monthly: bool) -> "ByYear":
        dated = (months.year > 0) & ((months.month > 0) == monthly)
        years, year = np.unique(months.year[dated], return_inverse=True)
        cells = months.site[dated], year, months.month[dated] - monthly
        record = cls(years, {}, {})
        for variable, values in months.values.items():
            table = np.full((stations, len(years), 12 if monthly else 1), np.nan, np.float32)
            known = ~np.isnan(values[dated])
            table[tuple(index[known] for index in cells)] = values[dated][known]
            record.values[variable], record.suspect[variable] = table, np.zeros(table.shape, bool)
            if variable in months.suspect:
                record.suspect[variable][cells] = months.suspect[variable][dated] & known
            # Where the table gives the long-term mean itself, that stands, whatever the period.
            given = (months.year == 0) & ((months.month > 0) == monthly) & ~np.isnan(values)
            table[months.site[given], :, months.month[given] - monthly] = np.nan
        return record

    def sound(self, variable: str) -> np.ndarray:
        return np.where(self.suspect[variable], np.nan, self.values[variable].astype(float))

    def encode(self, stations: int) -> np.ndarray:
        return np.array(
            [json.dumps(self._entry(site), separators=(",", ":")) for site in range(stations)], object
        )

    def _entry(self, site: int) -> dict[str, object]:
        entry: dict[str, object] = {}
        for variable, values in self.values.items():
            if (had := ~np.isnan(values[site]).all(axis=1)).any():
                own = {"years": _runs(self.years[had]), "values": _packed(values[site, had])}
                if (suspect := self.suspect[variable][site, had]).any():
                    own["suspect"] = _runs(np.flatnonzero(suspect))
                if variable in self.shift and self.shift[variable][site].any():
                    own["shift"] = self.shift[variable][site].tolist()
                entry[variable] = own
        return entry

    @classmethod
    def decode(cls, texts: Sequence[object], months: int) -> "ByYear":
        try:
            return cls._from(
                [json.loads(text) if isinstance(text, str) and text else {} for text in texts], months
            )
        except (AttributeError, ValueError, KeyError, TypeError, IndexError, zlib.error) as error:
            raise InputError(f"The stations' by_year is damaged ({error}). Read the table again.") from error

    @classmethod
    def _from(cls, entries: Sequence[Mapping[str, Mapping]], months: int) -> "ByYear":
        series = [
            (site, variable, own, _expanded(own["years"]))
            for site, entry in enumerate(entries)
            for variable, own in entry.items()
        ]
        record = cls(np.unique(np.concatenate([np.array([], int), *(each[3] for each in series)])), {}, {})
        shape = (len(entries), len(record.years), months)
        for site, variable, own, years in series:
            if variable not in record.values:
                record.values[variable] = np.full(shape, np.nan, np.float32)
                record.suspect[variable] = np.zeros(shape, bool)
                record.shift[variable] = np.zeros((len(entries), months))
            rows = np.searchsorted(record.years, years)
            record.values[variable][site, rows] = _unpacked(own["values"], len(rows) * months).reshape(
                -1, months
            )
            row, month = np.divmod(_expanded(own.get("suspect", [])), months)
            record.suspect[variable][site, rows[row], month] = True
            record.shift[variable][site] = own.get("shift", 0)
        return record


def _runs(numbers: np.ndarray) -> list[list[int]]:
    """Rising whole numbers as the first and last of each unbroken run."""
    return [
        [int(run[0]), int(run[-1])] for run in np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    ]


def _expanded(runs: Sequence[Sequence[int]]) -> np.ndarray:
    return np.array([number for first, last in runs for number in range(first, last + 1)], int)


def _packed(values: np.ndarray) -> str:
    """Every first byte, then every second, and so on, which compresses far better."""
    planes = values.astype("<f4").reshape(-1, 1).view(np.uint8).T
    return base64.b64encode(zlib.compress(planes.tobytes())).decode()


def _unpacked(text: str, count: int) -> np.ndarray:
    planes = np.frombuffer(zlib.decompressobj().decompress(base64.b64decode(text), 4 * count), np.uint8)
    return planes.reshape(4, count).T.copy().view("<f4")
