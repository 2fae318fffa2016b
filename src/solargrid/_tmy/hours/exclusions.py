"""Years that the user leaves out, for one variable or for all."""

from collections.abc import Iterable, Mapping

import numpy as np

from solargrid._errors import InputError
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.variables import VARIABLES

Exclusions = Mapping[str, int | Iterable[int]]
Excluded = dict[str, list[int]]  # by the variable's short name, or "all"


def parse_exclusions(exclude: Exclusions) -> Excluded:
    """A variable may go by its column's name.

    >>> parse_exclusions({"dhi_w_m2": 2008, "DHI": [2006]})
    {'dhi': [2008, 2006]}
    """
    if not isinstance(exclude, Mapping):
        raise InputError(f"exclude cannot be {exclude!r}. Give variables and years, as in {{'dhi': [2008]}}.")
    columns = {variable.column: name for name, variable in VARIABLES.items()}
    excluded: Excluded = {}
    for key, given in exclude.items():
        name = str(key).lower()
        years = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        excluded.setdefault(columns.get(name, name), []).extend(years)
    return excluded


def exclude_years(record: Hours, excluded: Excluded, notes: list[str]) -> None:
    for name, years in excluded.items():
        if name != "all" and name not in record.values:
            raise InputError(
                f"Cannot exclude {name!r}: the record has {', '.join(record.values)}; or say all."
            )
        for year in years:
            if year not in record.years.tolist():
                held = ", ".join(map(str, record.years))
                raise InputError(f"Cannot exclude {name} in {year!r}: the record's years are {held}.")
        for each in record.values if name == "all" else [name]:
            record.drop(each, np.isin(record.years, years))
        notes.append(f"Excluded as asked: {name} in {', '.join(map(str, years))}.")
