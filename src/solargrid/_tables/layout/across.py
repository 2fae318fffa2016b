"""Turn tables whose months, days, years or stations run across into rows of single values."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solargrid._messages import advice, phrase, serious
from solargrid._messages.common import month_name
from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.context import Context
from solargrid._tables.layout.header_rows import is_unit
from solargrid._tables.layout.totals import is_summary
from solargrid._tables.words.meanings import meaning, resembles
from solargrid._tables.words.months import (
    Month,
    month_columns,
    month_of,
    name_of,
    numbered_columns,
    split_month,
)
from solargrid._tables.words.text import column_choice, label, plain, quoted
from solargrid._tables.words.units import MEASURES
from solargrid._tables.words.vocabulary import ideas

_SPLIT_YEAR = re.compile(r"(\d{4}) ?[-/] ?(\d\d|\d{4})")


def months_across(block: Block, context: Context) -> Iterator[tuple[Block, str]]:
    """A block with the columns month and value for each run of months, and the rest of their headers."""
    groups = month_columns(tuple(block.headers))
    # "GHI Jan" given a meaning of its own, or "Rain Jan", is no reason to turn the table.
    groups = {rest: group for rest, group in groups.items() if _names_values(rest, context)}
    for rest, group in groups.items():
        months = [split[0] for i in group if (split := split_month(block.headers[i]))]
        numbers = [month.number for month in months]
        _check_none_misspelt(block, group, numbers, context)
        # The month alone, in a spelling that still shows its calendar or script.
        names = [
            block.headers[i] if month_of(block.headers[i]) else name_of(month)
            for i, month in zip(group, months, strict=True)
        ]
        melted = _melt(block, group, "month", names, {i for other in groups.values() for i in other}, context)
        yield _with_split_years(melted, numbers, context), rest


def numbers_across(block: Block, context: Context) -> Block | None:
    """With the column day or year, where those run across."""
    key, group = numbered_columns(block.headers)
    if not group or key in context.variables(block.headers):
        return None
    return _melt(block, group, key, [plain(block.headers[i]) for i in group], set(group), context)


def stations_across(block: Block, context: Context) -> Block | None:
    """With the column station, where a table of times has nothing but unknown names beside them."""
    known = set(context.variables(block.headers)) - {""}
    if not known & {"month", "date", "time"} or known - {"month", "date", "time", "year", "day", "id"}:
        return None
    group = [
        i
        for i, header in enumerate(block.headers)
        if header and not context.meaning(header) and not context.given(header) and not is_summary(header)
    ]
    names = [block.headers[i] for i in group]
    if len(group) < 2 or any(resembles(name) or is_unit(name) or "other" in ideas(name) for name in names):
        return None
    return _melt(block, group, "station", names, set(group), context)


def _names_values(rest: str, context: Context) -> bool:
    found = context.meaning(rest)
    return found.variable in MEASURES if found else bool(meaning(f"ghi {rest}") or meaning(f"cloud {rest}"))


def _melt(
    block: Block, group: list[int], key: str, names: list[str], across: set[int], context: Context
) -> Block:
    variables = context.variables(block.headers)
    # Beside the months, a column such as "Annual GHI" is their summary.
    kept = [i for i, v in enumerate(variables) if i not in across and v not in MEASURES and v != "value"]
    if key == "month" and _is_annual(block, group, variables, context):
        kept.remove(group[-1] + 1)
    for i, header in enumerate(block.headers):
        context.saw(header)
        if i not in kept and i not in across:
            context.ignored[header] = None
    size = len(block.rows)
    repeat = np.repeat(np.arange(size), len(group))
    labels = Cells.of(names).take(np.tile(np.arange(len(group)), size))
    order = np.arange(size * len(group)).reshape(len(group), size).T.ravel()
    values = Cells.joined([block.columns[i] for i in group]).take(order)
    headers = [*(block.headers[i] for i in kept), key, "value"]
    columns = [*(block.columns[i].take(repeat) for i in kept), labels, values]
    return Block(headers, columns, block.rows[repeat], block.titles)


def _is_annual(block: Block, months: list[int], variables: list[str], context: Context) -> bool:
    """Whether a column "Year" after the last month holds the year's total or mean, and not its number."""
    i = months[-1] + 1
    if variables[i : i + 1] != ["year"] or context.asked(block.headers[i]):
        return False
    values, total = block.columns[i].floats(), sum(block.columns[month].floats() for month in months)
    no_years = (values % 1 > 0) | (values < 1300) | (values > 2100)
    return variables.count("year") > 1 or bool(no_years.any() or (np.abs(values - total) < 7).all())


def _check_none_misspelt(block: Block, group: list[int], numbers: list[int], context: Context) -> None:
    """A header that stands where a missing month belongs must not drop out unnoticed."""
    for position, number in zip(group, numbers, strict=True):
        for step in (-1, 1):
            header = block.headers[position + step] if 0 <= position + step < len(block.headers) else ""
            wanted = 1 <= number + step <= 12 and number + step not in numbers
            if (
                wanted
                and "?" in ideas(header)
                and not (split_month(header) or context.given(header) or is_summary(header))
            ):
                context.warn(
                    serious(
                        "misspelt-month",
                        phrase(
                            "{table}: column {column} is ignored.",
                            table=context.labels[-1],
                            column=quoted(header),
                        ),
                        advice(
                            "If it is {month}, add {option}.",
                            month=month_name(number + step),
                            option=column_choice({header: name_of(Month(number + step, "gregorian"))}),
                        ),
                    )
                )


def _with_split_years(block: Block, numbers: list[int], context: Context) -> Block:
    """In a water year such as 2001-02, running from October, January belongs to the second."""
    variables = context.variables(block.headers)
    if "year" not in variables or numbers[0] == 1 or (np.diff(numbers) % 12 != 1).any() or 1 not in numbers:
        return block
    position = variables.index("year")
    years = block.columns[position].mapped(lambda value: plain(label(value)))
    splits = [_SPLIT_YEAR.fullmatch(text) for text in years.values]
    if not all(split and (int(split[2]) - int(split[1])) % 100 == 1 for split in splits):
        context.note(
            f"{context.labels[-1]}: all the months of a row are taken to be in the year that it states."
        )
        return block
    late = np.tile(np.arange(len(numbers)) >= numbers.index(1), len(years) // len(numbers))
    columns = list(block.columns)
    columns[position] = Cells.of(years.spread([int(text[:4]) for text in years.values]) + late)
    return replace(block, columns=columns)
