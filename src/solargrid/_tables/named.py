"""Read a small table whose columns the caller names, such as one of model coefficients."""

from dataclasses import replace

import numpy as np

from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.common.options import NO_OPTIONS, TableOptions
from solargrid._tables.common.table import Table
from solargrid._tables.files.sources import sheets
from solargrid._tables.values.numbers import numbers
from solargrid._tables.words.text import fold, label, quoted
from solargrid._types import TableSource


def read_named(
    source: TableSource,
    options: TableOptions = NO_OPTIONS,
    *,
    numeric: tuple[str, ...],
    text: tuple[str, ...] = (),
) -> Table:
    """Those of the named columns that the table has."""
    context = Context(replace(options, columns=dict.fromkeys(numeric + text, "ignore")), frozenset())
    found: list[dict[str, Cells]] = []
    origins = []
    for sheet in sheets(source, context, asked=options.sheets):
        offset = context.open(sheet.label)
        found += [dict(zip(map(fold, block.headers), block.columns, strict=True)) for block in sheet.blocks]
        origins += [block.rows.astype(np.int64) + offset for block in sheet.blocks]
    context.settle(go_on=False)
    rows, columns = np.concatenate(origins), {}
    for name in (name for name in text + numeric if any(name in block for block in found)):
        cells = Cells.joined(
            [b.get(name, Cells.filled("", len(r))) for b, r in zip(found, origins, strict=True)]
        )
        if name in text:
            columns[name] = cells.spread([label(value) for value in cells.values]).astype(object)
            continue
        columns[name], suffixes = numbers(cells, name, name, rows, set(), context)
        for row in suffixes.values():
            raise context.error(rows[row], name, f"{quoted(cells.at(row))} is not a number. Correct it.")
    return context.table(columns, rows)
