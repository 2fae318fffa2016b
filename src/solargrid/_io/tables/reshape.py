"""Bring every layout to the long one: a row for each station and time, a column for each variable."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._io.tables.account import Account
from solargrid._io.tables.cells import Block, Cells, Sheet
from solargrid._io.tables.meanings import meaning
from solargrid._io.tables.months import month_columns, month_of, name_of, split_month
from solargrid._io.tables.quantities import MEASURES
from solargrid._io.tables.table import ROWS_PER_FILE
from solargrid._io.tables.text import fold, label, listing, quoted

VALUES = "values"  # what --column calls the numbers under Jan to Dec when nothing names them
_SUMMARIES = frozenset(
    map(fold, ["total", "totals", "grand total", "sum", "mean", "average", "avg", "annual", "ann", "year",
               "yearly", "annual mean", "annual total", "max", "min", "المجموع", "الإجمالي", "المتوسط",
               "المعدل", "سنوي", "السنوي", "المعدل السنوي", "المتوسط السنوي", "جمع", "جمع کل", "مجموع",
               "میانگین", "سالانه", "سالیانه"])
)  # fmt: skip
_PLACE = ("station", "name", "lat", "lon", "elevation")


def long_blocks(sheet: Sheet, block: Block, account: Account) -> Iterator[Block]:
    block = _with_title_facts(_without_summaries(sheet, block, account), account)
    if not len(block.rows):
        return
    groups = month_columns(tuple(block.headers))
    # "GHI Jan" given a meaning of its own, or "Rain Jan", is no reason to turn the table.
    groups = {rest: group for rest, group in groups.items() if _names_values(rest, account)}
    if not groups:
        yield from _by_element(block, account)
    elif not account.measures:
        yield block
    else:
        for rest, group in groups.items():
            melted = _melt(block, group, {i for other in groups.values() for i in other}, account)
            yield from _named(sheet, melted, rest, account)


def _variables(block: Block, account: Account) -> list[str]:
    return [found.variable if (found := account.meaning(header)) else "" for header in block.headers]


def _names_values(rest: str, account: Account) -> bool:
    found = account.meaning(rest)
    return found.variable in MEASURES if found else bool(meaning(f"ghi {rest}") or meaning(f"cloud {rest}"))


def _without_summaries(sheet: Sheet, block: Block, account: Account) -> Block:
    """Drop rows such as "Total" or "Annual", which are neither a station nor a month."""
    drop = np.zeros(len(block.rows), bool)
    variables = _variables(block, account)
    for i, (variable, cells) in enumerate(zip(variables, block.columns, strict=True)):
        keyed = variable in ("station", "id", "name", "lat", "year", "month", "day", "date", "time")
        if keyed and cells.codes is not None:
            marked = [
                isinstance(v, str) and not v[:1].isdigit() and fold(v).strip(" :") in _SUMMARIES
                for v in cells.values
            ]
            if variable == "month" and all(marked) and len(sheet.blocks) == 1:  # annual means only
                block = replace(block, headers=[*block.headers[:i], "", *block.headers[i + 1 :]])
            elif any(marked):
                drop |= cells.spread(marked)
    if not drop.any():
        return block
    account.note(
        f"{sheet.label}: skipped the totals or means in row {listing((block.rows[drop] % ROWS_PER_FILE).tolist())}."
    )
    return block.take(~drop)


def _with_title_facts(block: Block, account: Account) -> Block:
    """Turn lines such as "Latitude: 15.5" above the header into columns, where the table has none."""
    present = set(_variables(block, account))
    if present & {"station", "name", "id"}:
        return block
    for row in block.titles:
        words = [part.strip("# ") for text in row for part in re.split(r"(?<!\d)[:=]", text)]
        words = [word for word in words if word]
        if len(words) == 3 and words[1].isdecimal() and words[2].isdecimal():  # split at a decimal comma
            words = [words[0], f"{words[1]},{words[2]}"]
        for key, value in zip(words[::2], words[1::2], strict=False):
            if (found := meaning(key)) and found.variable in _PLACE and found.variable not in present:
                present.add(found.variable)
                columns = [*block.columns, Cells.filled(value, len(block.rows))]
                block = replace(block, headers=[*block.headers, key], columns=columns)
    return block


def _melt(block: Block, group: list[int], all_months: set[int], account: Account) -> Block:
    variables = _variables(block, account)
    # Beside the months, a column such as "Annual GHI" is their summary.
    kept = [i for i, v in enumerate(variables) if i not in all_months and v not in MEASURES and v != "value"]
    for i, header in enumerate(block.headers):
        account.saw(header)
        if i not in kept and i not in all_months:
            account.ignored[header] = None
    size = len(block.rows)
    repeat = np.repeat(np.arange(size), len(group))
    across = np.arange(size * len(group)).reshape(len(group), size).T.ravel()
    names = Cells.of([_month_text(block.headers[i]) for i in group]).take(
        np.tile(np.arange(len(group)), size)
    )
    values = Cells.joined([block.columns[i] for i in group]).take(across)
    headers = [*(block.headers[i] for i in kept), "month", "value"]
    return Block(
        headers,
        [*(block.columns[i].take(repeat) for i in kept), names, values],
        block.rows[repeat],
        block.titles,
    )


def _month_text(header: str) -> str:
    """The month alone, in a spelling that still shows its calendar or script."""
    split = split_month(header)
    return header if split is None or month_of(header) else name_of(split[0])


def _named(sheet: Sheet, block: Block, rest: str, account: Account) -> Iterator[Block]:
    """Find what the numbers under the months are: from a column, the months' headers, or a title."""
    if "element" in _variables(block, account):
        yield from _by_element(block, account, rest)
        return
    titles = [text for row in reversed(block.titles) for text in (" ".join(row).strip(), *row) if text]
    pieces = [piece for text in titles for piece in re.split(r"[,:;] | - | at | in (?=[A-Z][a-z]{3})", text)]
    choices = [rest, *(f"{text} {rest}".strip() for text in (*titles, *pieces, sheet.name))]
    if account.given(VALUES) and not account.meaning(rest):
        choices = [VALUES]
    for header in choices:
        if (found := account.meaning(header)) and found.variable in MEASURES:
            yield replace(block, headers=[*block.headers[:-1], header])
            return
    # The variable may be named in a first column that has no header of its own.
    for i, cells in enumerate(block.columns[:-2]):
        texts = map(label, cells.values[:50])
        if not account.meaning(block.headers[i]) and any(
            (m := account.meaning(t)) and m.variable in MEASURES for t in texts
        ):
            yield from _by_element(
                replace(block, headers=[*block.headers[:i], "element", *block.headers[i + 1 :]]),
                account,
                rest,
            )
            return
    raise InputError(
        f"{account.where(block.rows[0])}: the months run across, but nothing says what their numbers are. "
        f"Add, for example, --column {VALUES}=sunshine_h or --column {VALUES}=ghi_mj_m2_day."
    )


def _by_element(block: Block, account: Account, unit_text: str = "") -> Iterator[Block]:
    """Split a block whose rows each name their variable into one block for each variable."""
    variables = _variables(block, account)
    if "element" not in variables or "value" not in variables:
        yield block
        return
    value, element = variables.index("value"), variables.index("element")
    names = block.columns[element].mapped(label)
    units = (
        block.columns[variables.index("unit")].mapped(label)
        if "unit" in variables
        else Cells.filled(unit_text, len(names))
    )
    if "" in names.values:
        row = block.rows[names.first(list(names.values).index(""))]
        raise account.error(row, block.headers[element], "the cell is empty. Name the variable in every row.")
    kept = [i for i, variable in enumerate(variables) if variable not in ("element", "unit", "value")]
    account.saw(block.headers[element])
    account.saw(block.headers[value])
    pairs = names.index.astype(np.int64) * len(units.values) + units.index
    for pair in np.unique(pairs):
        name, unit = names.values[pair // len(units.values)], units.values[pair % len(units.values)]
        header = f"{name} ({unit})" if unit.strip("-") and not account.given(name) else name
        chosen = Block(
            [*(block.headers[i] for i in kept), header],
            [block.columns[i] for i in (*kept, value)],
            block.rows,
        )
        if (found := account.meaning(header)) and found.variable not in MEASURES:
            chosen.headers[-1] = f"element {quoted(header)}"
        yield chosen.take(pairs == pair)
