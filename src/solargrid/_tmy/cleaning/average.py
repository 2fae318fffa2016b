"""Average rows of any step to the hours of local standard time."""

import numpy as np

from solargrid._messages import (
    advice,
    phrase,
    serious,
)
from solargrid._tmy.cleaning.rows import Rows
from solargrid._tmy.hours.calendar import HOUR, HOURS, place_in_year
from solargrid._tmy.hours.notes import warn_and_note
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import SOLAR, Values, measured_flags

COMPLETE = 0.75  # of an hour must be covered: five of six 10-minute values


class _Pieces:
    """The rows, cut where they cross an hour, as hourly UTC rows do in a zone such as UTC+3:30."""

    def __init__(self, rows: Rows, sun: Sun) -> None:
        head = np.minimum(rows.length, HOUR - rows.start % HOUR)
        cut = np.flatnonzero(head < rows.length)
        row = np.concatenate([np.arange(len(head)), cut])
        length = np.concatenate([head, (rows.length - head)[cut]])
        year, into, leap_day = place_in_year(np.concatenate([rows.start, (rows.start + head)[cut]]))
        self.row, self.length, year, into = (array[~leap_day] for array in (row, length, year, into))
        self.years = np.unique(year)
        self.slot = np.searchsorted(self.years, year) * HOURS + into // HOUR
        height = sun.mean_height(into, self.length)
        self.twilight = (height == 0) & (sun.height[into // HOUR] > 0)
        # A cut row's light is shared as the sun's height says. Halving it would put light in the night.
        self.shares: dict[str, np.ndarray] = {}
        if cut.size:
            by_height, by_time = self._share(height), self._share(sun.share_up(into, self.length))
            self.shares = {"ghi": by_height, "dhi": by_height, "dni": by_time, "sunshine": by_time}

    def _share(self, weight: np.ndarray) -> np.ndarray:
        total, length = (np.bincount(self.row, w)[self.row] for w in (weight * self.length, self.length))
        return np.divide(weight * length, total, out=np.ones_like(weight), where=total > 0)

    def hourly(self, values: np.ndarray, every: int) -> np.ndarray:
        """``every`` is 6 for a variable that is read on one row in six."""
        size, present = len(self.years) * HOURS, ~np.isnan(values)
        covered = np.bincount(self.slot, self.length * present, size)
        total = np.bincount(self.slot, np.where(present, values, 0) * self.length, size)
        whole = covered * every >= COMPLETE * HOUR
        means = np.divide(total, covered, out=np.full(size, np.nan), where=whole)
        return means.reshape(-1, HOURS)


def average(rows: Rows, sun: Sun, notes: list[str]) -> Hours:
    """Hourly means for every year of the record, without 29 February."""
    pieces = _Pieces(rows, sun)
    values = {}
    for name, column in rows.values.items():
        parts = column[pieces.row] * pieces.shares.get(name, 1)
        if name in SOLAR:  # blank minutes before sunrise must not cost the hour of sunrise
            parts[pieces.twilight & np.isnan(parts)] = 0
        every = 1 if name in SOLAR else _spacing(column, rows)
        if every > 1:
            notes.append(f"{name} is read on one row in {every}, and each reading stands for that time.")
        if name == "wind_dir":
            values[name] = _direction(pieces, parts, rows.values.get("wind"), every)
        else:
            values[name] = pieces.hourly(parts, every)
    if pieces.shares and np.mean(np.bincount(pieces.row) > 1) > 0.5:
        notes.append(
            "The record's intervals straddle the local hours. Each is shared between two hours, its "
            "radiation by the sun's height; this softens hourly peaks a little."
        )
    kept = _covered_years(pieces.years, values, notes)
    values = {name: array[kept] for name, array in values.items()}
    return Hours(pieces.years[kept], values, {name: measured_flags(v) for name, v in values.items()})


def _covered_years(years: np.ndarray, values: Values, notes: list[str]) -> np.ndarray:
    kept = np.count_nonzero(~np.isnan(values["temp"]) | (values["ghi"] > 0), axis=1) >= 24
    # A record in UTC spills a few hours into the next year. Further off, a date is mistyped.
    strays = years[~kept & ~np.isin(years, [years[kept] - 1, years[kept] + 1])]
    if strays.size and kept.any():
        left = phrase("Years with under a day of data, left out: {years}.", years=strays.tolist())
        warn_and_note(serious("stray-years", left, advice("Check the dates.")), notes)
    return kept


def _spacing(column: np.ndarray, rows: Rows) -> int:
    """Rows from one reading to the next, within an hour: hourly temperature beside 10-minute GHI is 6."""
    present = np.flatnonzero(~np.isnan(column))
    if len(present) < 2 or len(present) > len(column) * 0.6:
        return 1
    return int(min(np.median(np.diff(present)), HOUR // np.median(rows.length[present])))


def _direction(pieces: _Pieces, degrees: np.ndarray, speed: np.ndarray | None, every: int) -> np.ndarray:
    """Direction of the mean wind vector, so that 350° and 10° make north."""
    # The floor keeps a direction for calm hours, and for those whose speed is missing.
    weight = 1 if speed is None else np.fmax(speed[pieces.row], 1e-6)
    east, north = (pieces.hourly(weight * part(np.radians(degrees)), every) for part in (np.sin, np.cos))
    return np.degrees(np.arctan2(east, north)).round(6) % 360
