"""Which month each layer of a raster holds."""

import re
from collections.abc import Sequence

import numpy as np

from solargrid._errors import InputError
from solargrid._units import MONTH_NAMES

_NAMES = {key: i for i, name in enumerate(MONTH_NAMES) for key in (name.lower(), name[:3].lower())}
_DATE = re.compile(r"(?<!\d)(?:19|20)\d\d[-_./]?(0[1-9]|1[0-2])(?:[-_./]?[0-3]\d)?(?!\d)")


def bands_of_labels(name: str, labels: Sequence[str | None]) -> np.ndarray:
    """The band of each layer, from month names or dates; twelve layers without either are in order."""
    months = [_month(label or "") for label in labels]
    if None not in months:
        return bands_of_months(name, np.array(months))
    if len(labels) in (1, 12):
        return np.arange(len(labels))
    raise InputError(
        f"{name} has {len(labels)} bands, and their names do not give their months. Save it with 12 bands "
        "from January to December (or one, for elevation or an annual covariate), or name the bands "
        "by date, as in 2001-01."
    )


def bands_of_months(name: str, months: np.ndarray) -> np.ndarray:
    """The band of each layer, given its month from 0 to 11. Yearly layers all go into one band."""
    present = set(months.tolist())
    if len(present) == 1:
        return np.zeros(len(months), int)
    if absent := [month for i, month in enumerate(MONTH_NAMES) if i not in present]:
        raise InputError(f"{name} has no layer for {', '.join(absent)}. Give a raster with all 12 months.")
    return months.astype(int)


def _month(label: str) -> int | None:
    named = {_NAMES[word] for word in re.findall("[a-z]+", label.lower()) if word in _NAMES}
    if len(named) == 1:
        return named.pop()
    dates = _DATE.findall(label)
    return int(dates[0]) - 1 if len(dates) == 1 else None
