"""Which station each row belongs to."""

import numpy as np

from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import fold, label, plain
from solargrid._tables.words.units import MEASURES

_DITTOS = frozenset({'"', "''", "〃", "״", "”", "ditto"})


def loose(station: str) -> str:
    """An id without the differences that typing, or a spreadsheet that drops zeros, introduces."""
    text = fold(station).rstrip(". ")
    return text.lstrip("0") if text.isdecimal() else text


def identify(part: Part, context: Context, *, anonymous: str) -> None:
    """Give the part a "station" key: its id, else its name, else its coordinates, else ``anonymous``."""
    for key in ("station", "name", "year"):
        if key in part.keys:
            part.keys[key] = _filled_down(part, key, context)
    _drop_empty_rows(part)
    _drop_padding_days(part)
    named = [key for key in ("station", "name") if key in part.keys and any(part.keys[key].values)]
    if not named:
        part.keys["station"] = _by_coordinates(part) or Cells.filled(anonymous, len(part.origins))
        return
    ids = part.keys[named[0]]
    blank = ids.spread(ids.values == "") if "" in ids.values else None
    if blank is not None and len(named) == 2:  # some stations have a name but no number
        both = Cells.joined([ids, part.keys["name"]])
        ids = both.take(np.arange(len(ids)) + blank * len(ids))
        blank = ids.spread(ids.values == "")
    if blank is not None and blank.any():
        problem = "the cell is empty. Name the station in every row."
        raise context.error(part.origins[blank.argmax()], part.headers[named[0]], problem)
    part.keys["station"] = ids


def _filled_down(part: Part, key: str, context: Context) -> Cells:
    """Fill blanks from above where a value is written once for a run of rows, as merged cells leave it."""
    cells = part.keys[key] = part.keys[key].coded()
    if not _DITTOS.isdisjoint(cells.values):
        ditto = cells.spread([value in _DITTOS for value in cells.values])
        cells = cells.take(np.maximum.accumulate(np.where(ditto, 0, np.arange(len(cells)))))
    if "" not in cells.values or len(cells.values) == 1:
        return cells
    written = cells.spread(cells.values != "")
    # With months across, one written cell has become twelve rows; count those of the file.
    rows = np.unique(part.origins, return_index=True)[1]
    marks = cells.index[rows][written[rows]]
    if not written[rows[0]] or len(marks) > len(rows) / 2 or (key != "year" and (np.diff(marks) == 0).any()):
        return cells
    above = rows[np.maximum.accumulate(np.where(written[rows], np.arange(len(rows)), 0))]
    context.note(f"{part.label}: blank cells of the {key} column repeat the one above.")
    return cells.take(above[np.searchsorted(part.origins[rows], part.origins)])


def _drop_empty_rows(part: Part) -> None:
    """Rows that lack a station or a time are harmless if they hold no value either."""
    keys = [
        cells
        for key, cells in part.keys.items()
        if key not in ("zone", "ghi_origin") and cells.codes is not None
    ]
    blanks = [cells.spread(cells.values == "") for cells in keys if "" in cells.values]
    if blanks:
        empty = np.any(blanks, axis=0)
        if "station" in part.keys and not part.has("ghi", "sunshine", "cloud", "temp"):
            empty &= part.keys["station"].spread(part.keys["station"].values == "")
        for values in part.numbers.values():
            empty &= np.isnan(values)
        if empty.any() and not empty.all():
            part.keep(~empty)


def _drop_padding_days(part: Part) -> None:
    """A grid of 31 days by 12 months has empty cells for days that do not exist."""
    if "day" in part.keys:
        days = part.keys["day"].coded()
        empty = days.spread([plain(label(day)) in ("29", "30", "31") for day in days.values])
        for found, values in part.numbers.items():
            if found.variable in MEASURES:
                empty &= np.isnan(values)
        if empty.any() and not empty.all():
            part.keep(~empty)


def _by_coordinates(part: Part) -> Cells | None:
    lat, lon = (part.numbers.get(Meaning(name)) for name in ("lat", "lon"))
    if lat is None or lon is None:
        return None
    return Cells.of(lat + 1j * lon).mapped(lambda z: f"{z.real:.7g}, {z.imag:.7g}" if z != "" else "(no id)")
