"""Decide which column of a block supplies each variable."""

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.context import Context
from solargrid._tables.values.stamps import split_stamps
from solargrid._tables.words.meanings import Meaning, meaning
from solargrid._tables.words.text import column_option, fold, quoted
from solargrid._tables.words.units import MEASURES
from solargrid._tables.words.vocabulary import ideas

Choice = tuple[int, Meaning]


def choose_columns(sheet_label: str, block: Block, context: Context) -> list[Choice]:
    rivals: dict[str, list[Choice]] = {}
    for position, header in enumerate(block.headers):
        context.saw(header)
        if (found := context.meaning(header)) and found.variable in context.wanted:
            if fold(context.spelled(header)) == "data" and not _holds_dates(block.columns[position]):
                continue
            rivals.setdefault(found.variable, []).append((position, found))
    _settle_ids(rivals, block, context)
    _settle_clock(rivals, block, context)
    chosen = [c for group in rivals.values() for c in _best(sheet_label, group, block, context)]
    used = {position for position, _ in chosen}
    context.ignored.update({h: None for i, h in enumerate(block.headers) if h and i not in used})
    return sorted(chosen)


def _holds_dates(cells: Cells) -> bool:
    return split_stamps(cells.coded().values[:1]).form[0] in ("md", "either", "short", "month")


def _rename(group: list[Choice], variable: str) -> list[Choice]:
    return [(position, Meaning(variable)) for position, _ in group]


def _settle_ids(rivals: dict[str, list[Choice]], block: Block, context: Context) -> None:
    """Beside "WMO id", "Station" is the name; beside "Station", a bare "id" is somebody's row number."""
    stations = rivals.get("station", [])
    sure = [c for c in stations if context.given(block.headers[c[0]])]
    sure = sure or [c for c in stations if "id" in ideas(block.headers[c[0]])]
    if sure and len(sure) < len(stations):
        rivals["station"] = sure
        rivals.setdefault("name", _rename([c for c in stations if c not in sure][:1], "name"))
    ids = rivals.pop("id", [])[:1]
    if ids and not stations:
        cells = block.columns[ids[0][0]].coded()
        timed = rivals.keys() & {"month", "date", "time", "year"}
        if not (timed and len(cells.values) == len(cells) > 1):
            rivals["station"] = _rename(ids, "station")


def _settle_clock(rivals: dict[str, list[Choice]], block: Block, context: Context) -> None:
    """ "MM" is the month and "DD" the day only after a year, and "Min" the minute only beside an hour."""
    if "year" in rivals and "month" not in rivals:
        for i, (short, variable) in enumerate((("mm", "month"), ("dd", "day")), rivals["year"][0][0] + 1):
            if [fold(context.spelled(header)) for header in block.headers[i : i + 1]] != [short]:
                break
            rivals.setdefault(variable, [(i, Meaning(variable))])
    if "hour" not in rivals:
        rivals.pop("minute", None)
    if "lat" in rivals and "lon" in rivals:
        rivals.pop("x", None)
        rivals.pop("y", None)


def _best(sheet_label: str, group: list[Choice], block: Block, context: Context) -> list[Choice]:
    """Of several columns for one variable: the one the user named, else the one with a standard name."""
    if len(group) == 1:
        return group

    def rank(choice: Choice) -> tuple[bool, ...]:
        header, found = block.headers[choice[0]], choice[1]
        vouched = bool(context.asked(header)), bool(context.given(header))
        return *vouched, not found.origin, "measured" in ideas(header), fold(header) == found.name

    top = [choice for choice in group if rank(choice) == max(map(rank, group))]
    variable = top[0][1].variable
    # The same thing in two units is read twice, and the two must then agree.
    if len(top) == 1 or (variable in MEASURES and len({found for _, found in top}) == len(top)):
        return top
    first, second = (block.headers[position] for position, _ in top[:2])
    clock = variable in ("hour", "minute", "utc_offset") and not context.hourly  # as of a day's extremes
    if clock or variable in ("name", "zone", "source", "station") or _same(block, top):
        return top[:1]
    remedy = (
        "Rename or delete one" if first == second else f"Drop one, as with {column_option(second, 'ignore')}"
    )
    raise InputError(
        f"{sheet_label}: columns {quoted(first)} and {quoted(second)} both give {variable}. {remedy}."
    )


def _same(block: Block, group: list[Choice]) -> bool:
    columns = [block.columns[position].mapped(str) for position, _ in group]
    first, *others = (cells.spread(cells.values) for cells in columns)
    return all((first == other).all() for other in others)


def with_suffixes(found: Meaning, header: str, suffixes: list[str], context: Context) -> Meaning | None:
    """The meaning once units typed beside the numbers are counted in; None if they are at odds with it."""
    results = {meaning(f"{context.spelled(header)} {suffix}") for suffix in suffixes}
    result = results.pop() if len(results) == 1 else None
    if (
        result is None
        or result.variable != found.variable
        or found.unit not in ("", result.unit)
        or not result.unit
    ):
        return None
    return found if found.unit and found.period else result
