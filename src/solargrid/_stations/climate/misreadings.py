"""Find the columns and stations that were misread. The bounds lie far beyond any real departure."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from solargrid._stations.climate.courses import TEMPERATURES, Course

# Radiation as a share of the climate's. The nearest common units, kWh and MJ, are a factor of 3.6 apart.
_TOO_LOW, _DOUBTFUL, _TOO_HIGH = 0.42, 0.56, 1.8
_TOO_LITTLE_SUNSHINE = 0.12
# A percentage read as hours a month gives at most 100 of them, and 0.27 of the truth give or take a third.
_PERCENT_HOURS, _PERCENT_SHARE = 100 / 28, 0.37
_DEAD = 0.02  # a few months of this are a sensor being installed, which the limits see to
_FEWEST_MONTHS = 6  # a shorter record may be one dull season
_FAR_OFF, _NEAR = 13.0, 7.0  # °C, as RMS
# Misread as, and what undoes it.
SCALES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "fahrenheit": lambda read: (read - 32) / 1.8,
    "celsius": lambda read: 1.8 * read + 32,
    "tenths": lambda read: read / 10,
}
# RMS by which a seasonal course must miss the climate's: as a share of its mean, or in °C.
_OUT_OF_SEASON = {"ghi": 0.2, "sunshine": 0.35, **dict.fromkeys(TEMPERATURES, 4.0)}
_CLEARLY_BETTER = 0.4  # a misfit as a share of another
_MOST = 0.8  # of the stations; then the fault is the table's
_NETWORK, _TOGETHER = 5, 0.75  # so many stations together need only this share of one's misfit
_SEASONAL_SUN = 25  # degrees of latitude, beyond which the sun makes the seasons and not the rains


class Misreading(NamedTuple):
    kind: str  # "factor", "shift" or one of SCALES
    variables: tuple[str, ...]
    sites: np.ndarray
    everywhere: bool
    certain: bool
    size: float = 0.0  # the factor by which the values are too large; the months by which they come late


def misreadings(
    courses: Mapping[str, Course], lat: np.ndarray, stated: Collection[str], sunshine_totals: bool
) -> list[Misreading]:
    """The user has the last word on the variables whose unit is ``stated``, and on a stated "calendar".

    ``sunshine_totals`` says that sunshine was read as hours a month.
    """
    found: list[Misreading] = []
    for variable, course in courses.items():
        if variable in TEMPERATURES:
            found += _scales(variable, course)
        else:
            found += _factors(variable, course, maybe_percent=sunshine_totals and variable == "sunshine")
    found += list(_shifts(courses, found, lat))
    subjects = ("calendar" if each.kind == "shift" else each.variables[0] for each in found)
    return [
        each._replace(certain=False) if subject in stated else each
        for each, subject in zip(found, subjects, strict=True)
    ]


def _median(values: np.ndarray) -> np.ndarray:
    return pd.DataFrame(values.T).median().to_numpy()


def _rms(values: np.ndarray) -> np.ndarray:
    count = np.isfinite(values).sum(axis=-1)
    return np.sqrt(np.nansum(values**2, axis=-1) / np.where(count > 0, count, np.nan))


def _with_the_rest(chosen: np.ndarray, present: np.ndarray, alike: np.ndarray) -> tuple[np.ndarray, bool]:
    """Where most stations have a fault, those that only lean the same way have it too."""
    if chosen.sum() >= _MOST * present.sum():
        chosen = chosen | alike
    return np.flatnonzero(chosen), bool(chosen.sum() == present.sum())


def _factors(variable: str, course: Course, *, maybe_percent: bool) -> Iterator[Misreading]:
    # Under a weak sun, a mountain's shade and rounding outweigh the climate.
    expected = np.where(
        course.expected > 0.25 * course.expected.max(axis=1, keepdims=True), course.expected, np.nan
    )
    ratio, low, high = (_median(values / expected) for values in (course.found, course.low, course.high))
    known, present = np.isfinite(course.found), np.isfinite(ratio)
    long = known[:, 0] | (known.sum(axis=1) >= _FEWEST_MONTHS)
    # A sensor that failed for some years is no matter of units, so nearly all rows must agree.
    least = np.full(len(ratio), _TOO_LITTLE_SUNSHINE if variable == "sunshine" else _TOO_LOW)
    if maybe_percent:
        least[long & ~(course.high > _PERCENT_HOURS).any(axis=1)] = _PERCENT_SHARE
    too_low, too_high = (
        (ratio < least) & (high < 1.5 * least),
        (ratio > _TOO_HIGH) & (low > 1) & (variable == "ghi"),
    )
    for chosen, alike in ((too_low, ratio < 1.4 * least), (too_high, ratio > _TOO_HIGH / 1.2)):
        if chosen.any():
            sites, everywhere = _with_the_rest(chosen, present, alike)
            for group in _alike(sites, ratio):
                certain = bool(long[group].any() or len(group) >= _NETWORK)
                if not (certain or everywhere) and ratio[group].max() < _DEAD:
                    continue
                yield Misreading(
                    "factor",
                    (variable,),
                    group,
                    everywhere and len(group) == len(sites),
                    certain,
                    float(np.median(ratio[group])),
                )
    if variable == "ghi" and not too_low.any() and present.any() and (high[present] < 1.3 * _DOUBTFUL).all():
        size = float(np.median(ratio[present]))
        if size < _DOUBTFUL and long[present].any():
            yield Misreading("factor", (variable,), np.flatnonzero(present), True, False, size)


def _alike(sites: np.ndarray, ratio: np.ndarray) -> list[np.ndarray]:
    """Stations that are off by about the same factor."""
    order = sites[np.argsort(ratio[sites])]
    return [
        np.sort(group)
        for group in np.split(order, np.flatnonzero(np.diff(np.log(ratio[order])) > np.log(1.6)) + 1)
    ]


def _scales(variable: str, course: Course) -> Iterator[Misreading]:
    plain = _rms(course.found - course.expected)
    misfits = np.array([_rms(undo(course.found) - course.expected) for undo in SCALES.values()])
    best = np.nan_to_num(misfits).argmin(axis=0)
    for number, (kind, misfit) in enumerate(zip(SCALES, misfits, strict=True)):
        chosen = (plain > _FAR_OFF) & (misfit < np.minimum(_NEAR, _CLEARLY_BETTER * plain)) & (best == number)
        if chosen.any():
            yield Misreading(
                kind, (variable,), *_with_the_rest(chosen, np.isfinite(plain), misfit < plain), True
            )


def _shifts(courses: Mapping[str, Course], others: list[Misreading], lat: np.ndarray) -> Iterator[Misreading]:
    misfits = {
        name: _seasonal_misfit(name, course) for name, course in courses.items() if name in _OUT_OF_SEASON
    }
    for other in others:
        if other.kind in SCALES:
            misfits[other.variables[0]][other.sites] = np.nan
    seasonal = np.abs(lat) >= _SEASONAL_SUN
    if "sunshine" in misfits:  # it follows the rains, and coasts and ranges have their own
        misfits["sunshine"][~seasonal] = np.nan
    if not misfits:
        return
    # Only temperature, and radiation under a seasonal sun, leave no doubt.
    telling = {
        name: (own[:, 0] > 1) & (name in TEMPERATURES or seasonal)
        for name, own in misfits.items()
        if name != "sunshine"
    }
    sure = np.any([np.zeros(len(lat), bool), *telling.values()], axis=0)
    shift, present = _joint_shift(misfits)
    for months in np.unique(shift[shift > 0]):
        sites = np.flatnonzero(shift == months)
        everywhere = len(sites) == present.sum()
        certain = sure[sites].any() or (everywhere and seasonal[sites].sum() >= _NETWORK)
        yield Misreading("shift", (), sites, everywhere, bool(certain), float(months))
    # One column may be shifted against the others, where two tables were joined.
    for name, far_off in telling.items():
        alone = _best_shift(misfits[name], far_off & (shift == 0))
        for months in np.unique(alone[alone > 0]):
            sites = np.flatnonzero(alone == months)
            everywhere = len(sites) == np.isfinite(misfits[name][:, 0]).sum()
            yield Misreading("shift", (name,), sites, everywhere, True, float(months))


def _joint_shift(misfits: Mapping[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Each station's shift, and whether it can be judged."""
    joint = _rms(np.stack(list(misfits.values()), axis=-1))
    present = np.isfinite(joint[:, 0])
    # One odd sunshine record among sound ones is a foggy coast.
    far_off = [(own[:, 0] > 1) & (name != "sunshine") for name, own in misfits.items()]
    shift = _best_shift(joint, np.any(far_off, axis=0))
    together = _rms(joint.T)[None]
    enough = present.sum() >= _NETWORK or (shift > 0).sum() >= _MOST * present.sum()
    if common := _best_shift(together, together[:, 0] > (_TOGETHER if enough else 1))[0]:
        # A station whose months are clearly right is spared.
        shift = np.where(
            present & ~((joint[:, common] > 1) & (joint[:, 0] < _CLEARLY_BETTER * joint[:, common])),
            common,
            0,
        )
    return shift, present


def _seasonal_misfit(variable: str, course: Course) -> np.ndarray:
    """By (station, shift): of the course's shape, from the climate's that many months later."""
    found = np.where(
        (np.isfinite(course.found[:, 1:]).sum(axis=1) >= 9)[:, None], course.found[:, 1:], np.nan
    )
    shifted = np.array([np.roll(course.expected[:, 1:], months, axis=1) for months in range(12)])
    known = np.isfinite(found)

    def shape(values: np.ndarray) -> np.ndarray:
        mean = (np.where(known, values, 0).sum(axis=-1) / known.sum(axis=-1).clip(1))[..., None]
        return values - mean if variable in TEMPERATURES else values / mean.clip(1e-9)

    return _rms(shape(found) - shape(shifted)).T / _OUT_OF_SEASON[variable]


def _best_shift(misfit: np.ndarray, far_off: np.ndarray) -> np.ndarray:
    """0 where no shift is clearly better. One month is within the climate's error."""
    best = np.nan_to_num(misfit).argmin(axis=1)
    clear = far_off & (misfit.min(axis=1) < _CLEARLY_BETTER * misfit[:, 0]) & (best > 1) & (best < 11)
    return np.where(clear, best, 0)
