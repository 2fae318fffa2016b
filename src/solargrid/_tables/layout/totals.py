"""Drop rows such as "Total" or "Annual", which are neither a station nor a month."""

from dataclasses import replace

import numpy as np

from solargrid._messages import advice, phrase, serious
from solargrid._messages.common import some
from solargrid._tables.common.cells import Block
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import Sheet
from solargrid._tables.common.table import ROWS_PER_FILE
from solargrid._tables.layout.header_rows import is_numeric
from solargrid._tables.words.text import fold, label, listing, quoted

_SUMMARIES = frozenset(
    map(fold, ["total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg", "annual", "ann",
               "year", "yearly", "annual mean", "annual average", "annual total", "max", "min", "maximum",
               "minimum", "median", "std", "std dev", "stdev", "sd", "s.d", "standard deviation", "count",
               "moyenne", "annuel", "année", "somme", "media", "promedio", "anual", "año", "suma", "soma",
               "المجموع", "مجموع", "الإجمالي", "المتوسط", "متوسط", "المعدل", "معدل", "سنوي",
               "السنوي", "المعدل السنوي", "المتوسط السنوي", "المجموع السنوي", "الانحراف المعياري", "جمع",
               "جمع کل", "میانگین", "سالانه", "سالیانه", "میانگین سالانه", "انحراف معیار", "حداکثر", "حداقل"])
)  # fmt: skip
_KEYS = ("station", "id", "name", "lat", "year", "month", "day", "date", "time")


def is_summary(text: str) -> bool:
    return fold(text).strip(" :.") in _SUMMARIES


def without_summaries(sheet: Sheet, block: Block, context: Context) -> Block:
    drop = np.zeros(len(block.rows), bool)
    variables = context.variables(block.headers)
    for i, (variable, cells) in enumerate(zip(variables, block.columns, strict=True)):
        if variable in _KEYS and cells.codes is not None:
            # Most cells are times, which sort among the digits and are passed over at little cost.
            marked = [isinstance(v, str) and not "0" <= v < ":" and is_summary(v) for v in cells.values]
            if variable == "month" and all(marked) and len(sheet.blocks) == 1:  # annual means only
                block = replace(block, headers=[*block.headers[:i], "", *block.headers[i + 1 :]])
            elif any(marked):
                drop |= cells.spread(marked)
    if not drop.any():
        return block
    rows = (block.rows[drop] % ROWS_PER_FILE).tolist()
    if lost := _lost_stations(block, variables, drop):
        context.warn(
            serious(
                "station-taken-for-total",
                phrase(
                    "{table}: skipped the totals or means in row {rows}. Nothing is left of {stations}.",
                    table=sheet.label,
                    rows=some(rows),
                    stations=some(lost),
                ),
                advice(
                    "If that is a station, give it monthly rows and a name that does not read as a total."
                ),
            )
        )
    else:
        context.note(f"{sheet.label}: skipped the totals or means in row {listing(rows)}.")
    return block.take(~drop)


def _lost_stations(block: Block, variables: list[str], drop: np.ndarray) -> list[str]:
    """Those that have a latitude, but no row besides the dropped ones."""
    key = next((key for key in ("station", "name") if key in variables), None)
    if key is None or "lat" not in variables:
        return []
    ids, lat = block.columns[variables.index(key)].coded(), block.columns[variables.index("lat")]
    rows = np.flatnonzero(drop & ~np.isin(ids.index, ids.index[~drop]))
    return list(
        dict.fromkeys(quoted(ids.at(r)) for r in rows if label(ids.at(r)) and is_numeric(label(lat.at(r))))
    )
