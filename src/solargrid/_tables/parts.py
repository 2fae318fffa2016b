"""Parse the cells of a sheet into one long column for each variable, still in the file's own units."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._tables import wmo
from solargrid._tables.account import Account
from solargrid._tables.cells import Block, Cells, Sheet
from solargrid._tables.coordinates import coordinate
from solargrid._tables.headers import choose_columns, with_suffixes
from solargrid._tables.meanings import Meaning, resembles
from solargrid._tables.numbers import decimal_marks, numbers
from solargrid._tables.quantities import FACTORS
from solargrid._tables.reshape import long_blocks
from solargrid._tables.results import without_results
from solargrid._tables.sources import sheets
from solargrid._tables.text import column_option, label, quoted
from solargrid._tables.titles import facts_of_blocks
from solargrid._tables.vocabulary import ideas

_NUMERIC = frozenset({*FACTORS, "x", "y", "utc_offset"})
_NAMES = ("station", "name", "zone")
EXAMPLES = {"sunshine": "sunshine_h", "cloud": "cloud_okta", "wind": "wind_m_s"}


@dataclass
class Part:
    """The rows of one sheet."""

    label: str
    name: str
    origins: np.ndarray
    keys: dict[str, Cells] = field(default_factory=dict)  # names and times
    numbers: dict[Meaning, np.ndarray] = field(default_factory=dict)
    headers: dict[Any, str] = field(default_factory=dict)  # by key or Meaning
    unused: list[str] = field(default_factory=list)

    def has(self, *variables: str) -> bool:
        return any(found.variable in variables for found in self.numbers)

    def lists_places(self) -> bool:
        return self.has("lat", "y") and self.keys.keys() <= set(_NAMES)

    def keep(self, rows: np.ndarray) -> None:
        self.origins = self.origins[rows]
        self.keys = {key: cells.take(rows) for key, cells in self.keys.items()}
        self.numbers = {found: values[rows] for found, values in self.numbers.items()}


def refuse(part: Part, key: str, wrong: Any, problem: str, account: Account) -> None:
    """Raise for the first distinct value of a column that is marked wrong."""
    if np.any(wrong):
        cells = part.keys[key]
        row = cells.first(int(np.argmax(wrong)))
        said = (
            f"{quoted(cells.at(row))} {problem}"
            if label(cells.at(row))
            else "the cell is empty. Fill it in, or delete the row."
        )
        raise account.error(part.origins[row], part.headers[key], said)


def read_parts(source: Any, account: Account, *, sheet: str | None) -> Iterator[Part]:
    for each in sheets(source, account, sheet=sheet):
        yield from _parse(each, account)


def _parse(sheet: Sheet, account: Account) -> Iterator[Part]:
    offset = account.open(sheet.label)
    marks = decimal_marks(sheet.blocks, account)
    pieces: list[Part] = []
    for i, facts in enumerate(facts_of_blocks(sheet, account)):
        raw = sheet.blocks[i]
        block = wmo.composite(sheet.label, replace(raw, rows=raw.rows.astype(np.int64) + offset), account)
        pieces += [_parse_block(sheet, b, marks, account) for b in long_blocks(sheet, block, facts, account)]
        sheet.blocks[i] = replace(raw, columns=[])  # so that a large file is held only once
    if not pieces:
        raise InputError(f"{sheet.label} has only totals and means. Give the rows that they summarise.")
    if any(piece.has(*account.measures) for piece in pieces):
        # Beside the measurements may stand a list of the stations, or a table of rainfall.
        if not account.hourly and "station" in account.wanted:
            yield from (
                piece for piece in pieces if not piece.has(*account.measures) and piece.lists_places()
            )
        for piece in pieces:
            _warn_if_lost(piece, account)
        pieces = [piece for piece in pieces if piece.has(*account.measures)]
    part = pieces[0] if len(pieces) == 1 else _joined(pieces)
    _warn_of_near_misses(part, account)
    yield part


def _parse_block(sheet: Sheet, block: Block, marks: set[str], account: Account) -> Part:
    part, block = Part(sheet.label, sheet.name, block.rows), without_results(block, account)
    chosen = choose_columns(sheet.label, block, account)
    part.unused = [h for i, h in enumerate(block.headers) if h and i not in dict(chosen)]
    for position, found in chosen:
        header, cells = block.headers[position], block.columns[position]
        if found.variable in ("lat", "lon"):
            values, found = coordinate(block, position, found, marks, account), Meaning(found.variable)
            part.numbers[found] = values
        elif found.variable in _NUMERIC:
            values, suffixes = numbers(cells, found.variable, header, block.rows, marks, account)
            found = _settled(found, header, suffixes, block, position, account)
            part.numbers[found] = values
        else:
            part.keys[found.variable] = cells.mapped(label) if found.variable in _NAMES else cells
        part.headers[found if found in part.numbers else found.variable] = header
        account.columns[header] = found.name
    return part


def _settled(
    found: Meaning, header: str, suffixes: dict[str, int], block: Block, position: int, account: Account
) -> Meaning:
    if not suffixes:
        return found
    if settled := with_suffixes(found, header, list(suffixes), account):
        return settled
    odd = next((s for s in suffixes if not with_suffixes(found, header, [s], account)), list(suffixes)[-1])
    raise account.error(
        block.rows[suffixes[odd]],
        header,
        f"{quoted(block.columns[position].at(suffixes[odd]))} is not a number in this column's unit. "
        "Leave only the number in the cell.",
    )


def _joined(pieces: list[Part]) -> Part:
    part = Part(pieces[0].label, pieces[0].name, np.concatenate([piece.origins for piece in pieces]))
    for piece in pieces:
        part.headers = piece.headers | part.headers
        part.unused += [header for header in piece.unused if header not in part.unused]
    for key in dict.fromkeys(key for piece in pieces for key in piece.keys):
        part.keys[key] = Cells.joined([p.keys.pop(key, Cells.filled("", len(p.origins))) for p in pieces])
    for found in dict.fromkeys(found for piece in pieces for found in piece.numbers):
        columns = [
            p.numbers.pop(found) if found in p.numbers else np.full(len(p.origins), np.nan) for p in pieces
        ]
        part.numbers[found] = np.concatenate(columns)
    return part


def _warn_if_lost(piece: Part, account: Account) -> None:
    """Rows under a header of their own, none of whose measurements is understood."""
    if piece.has(*account.measures) or piece.lists_places() or not piece.unused:
        return
    header = piece.unused[-1]
    if "other" not in ideas(header) and not account.meaning(header) and not account.given(header):
        account.warn(
            f"{piece.label}: the rows of {quoted(header)} are ignored. To use them, name their meaning and "
            f"unit, as in {column_option(header, 'sunshine_h')}."
        )


def _warn_of_near_misses(part: Part, account: Account) -> None:
    """An unknown header that mentions sunshine, when no other column gives sunshine, is probably wanted."""
    missed = defaultdict(list)
    for header in part.unused:
        variable = None if account.given(header) else resembles(header)
        if variable in account.measures & {"ghi", "sunshine", "cloud"} and not part.has(variable):
            missed[variable].append(header)
    for variable, headers in missed.items():
        example = EXAMPLES.get(variable, "ghi_w_m2" if account.hourly else "ghi_mj_m2_day")
        account.warn(
            f"{part.label}: column {quoted(headers[0])} was not understood, and is ignored. To use it, name "
            f"its meaning and unit, as in {column_option(headers[0], example)}."
        )
