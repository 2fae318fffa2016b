"""Files that hold the same area at different times, as one raster."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solargrid._io.rasters.months import month_in_name, timing_of_labels, undated
from solargrid._io.rasters.quantities import quantity_of, words
from solargrid._io.rasters.raster import UNDATED, YEAR, Layers, Raster, Timing, joined
from solargrid._units import MONTH_NAMES

_NAMES = "|".join(f"{name[:3]}({name[3:]})?" for name in MONTH_NAMES).lower()
_MONTH = re.compile(rf"\b(m|\d{{4}})?0[1-9]\b|\b({_NAMES})\b")


def footprint(raster: Raster) -> Hashable:
    """Equal for rasters with the same cells."""
    ends = (f"{end:.6g}" for axis in (raster.x, raster.y) for end in (axis[0], axis[-1]))
    in_degrees = raster.crs is None or raster.crs.is_geographic
    return None if in_degrees else raster.crs, raster.shape, raster.to_pixel, *ends


def series_of(rasters: Sequence[Raster]) -> list[list[Raster]]:
    """The rasters in groups that follow one another in time, with any months that their file names give."""
    alike = defaultdict(list)
    for raster in rasters:
        alike[footprint(raster), raster.variable.lower(), raster.unit].append(raster)
    groups: list[list[Raster]] = []
    for same_area in alike.values():
        own: list[list[Raster]] = []
        for raster in _with_months_of_names(same_area):
            if group := next((group for group in own if _continues(group, raster)), None):
                group.append(raster)
            else:
                own.append([raster])
        groups += own
    return groups


def _with_months_of_names(rasters: list[Raster]) -> list[Raster]:
    plain = [raster for raster in rasters if _months(raster).tolist() == [UNDATED] and raster.file]
    named: dict[Raster, Raster] = {}
    # First those whose names differ only in numbers, then in one word as well.
    for kind in (pattern, lambda raster: quantity_of([raster.file])):
        families = defaultdict(list)
        for raster in plain:
            if raster not in named:
                families[kind(raster)].append(raster)
        for family in (family for family in families.values() if len(family) > 1):
            labels = [raster.file for raster in family]
            if len(set(labels)) == 1:
                labels = [raster.folder.rpartition("/")[2] for raster in family]
            # Two covariates may be numbered 1 and 2, but radiation or cloud numbered 01 and 02 is by month.
            some = quantity_of([family[0].file]) in ("radiation", "cloud") and kind is pattern
            some = (some or len(family) >= 10) and any(_MONTH.search(words(label)) for label in labels)
            timing = timing_of_labels(labels, some=some)
            if len(set(timing.months) - {YEAR, UNDATED}) >= (2 if some else 7):
                for i, raster in enumerate(family):
                    one = Timing(timing.months[[i]], None if timing.dates is None else timing.dates[[i]])
                    named[raster] = replace(raster, timing=one, series=family[0].file)
    for raster in plain:
        if raster not in named and (month := month_in_name(raster.file)) is not None:
            named[raster] = replace(raster, timing=Timing(np.array([month]), days=np.array([30.0])))
    # Alone, the normal of January has the bounds of whole years. Beside the other eleven it has not.
    months = [_months(raster).tolist() for raster in rasters]
    if (
        sorted(months) == sorted([month] for month in (YEAR, *range(1, 12)))
        and len({*map(pattern, rasters)}) == 1
    ):
        january = rasters[months.index([YEAR])]
        named[january] = replace(january, timing=Timing(np.array([0])))
    return [named.get(raster, raster) for raster in rasters]


def _continues(group: list[Raster], raster: Raster) -> bool:
    first, months = group[0], _months(raster)
    if UNDATED in months or UNDATED in _months(first) or first.series != raster.series:
        return False
    if raster.series:
        return True
    if not {*months} & {month for other in group for month in _months(other)}:
        return (YEAR in months) == (YEAR in _months(first))
    # Whole years are one series only under like names: two products may give their normals different years.
    dates, *others = (each.timing.dates if each.timing else None for each in (raster, *group))
    if dates is None or pattern(raster) != pattern(first):
        return False
    return all(other is not None and np.isin(dates, other).mean() <= 0.5 for other in others)


def stacked(rasters: list[Raster]) -> Raster:
    if len(rasters) == 1:
        return rasters[0]
    timings = {raster: raster.timing or undated(1) for raster in rasters}
    order = sorted(rasters, key=lambda raster: _start(timings[raster]))
    dates, days = ([getattr(timings[raster], key) for raster in order] for key in ("dates", "days"))
    months = np.concatenate([timings[raster].months for raster in order])
    return replace(
        joined(order),
        layers=_Stack([raster.layers for raster in order], [len(raster.band_of) for raster in order]),
        band_of=np.arange(len(months)),
        timing=Timing(
            months,
            *(None if any(a is None for a in each) else np.concatenate(each) for each in (dates, days)),
        ),
    )


def _start(timing: Timing) -> tuple[int, int]:
    return 0 if timing.dates is None else int(timing.dates[0].astype(int)), int(timing.months[0])


def _months(raster: Raster) -> np.ndarray:
    return (raster.timing or undated(len(raster.band_of))).months


def pattern(raster: Raster) -> str:
    """The file's name without months, numbers and the codes that the Copernicus store gives downloads."""
    return re.sub(rf"\b([0-9a-f]{{16,}}|{_NAMES})\b|\d+", "#", words(raster.file))


@dataclass(frozen=True, eq=False)
class _Stack:
    parts: list[Layers]
    counts: list[int]

    def __call__(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        start, stop, _ = layers.indices(sum(self.counts))
        read = []
        for part, count in zip(self.parts, self.counts, strict=True):
            if start < count and stop > 0:
                read.append(part(slice(max(start, 0), min(stop, count)), rows, columns))
            start, stop = start - count, stop - count
        return np.concatenate(read)
