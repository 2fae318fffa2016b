"""The places and the timed rows of one part."""

import numpy as np

from solargrid._tables.common import limits
from solargrid._tables.common.context import Context, refuse
from solargrid._tables.common.part import Part
from solargrid._tables.common.sheet import ORIGINS
from solargrid._tables.records import places
from solargrid._tables.records.daily_means import read_measures
from solargrid._tables.records.periods import read_periods
from solargrid._tables.records.places import Places
from solargrid._tables.records.repeats import Columns, merge_repeats
from solargrid._tables.records.station_ids import identify
from solargrid._tables.records.whole_days import has_short_steps, read_intervals
from solargrid._tables.values import hijri
from solargrid._tables.values.calendars import SOLAR_HIJRI
from solargrid._tables.words.text import fold, listing
from solargrid._tables.words.units import RADIATION


def read_rows(part: Part, context: Context, *, anonymous: str) -> tuple[Places, Columns]:
    context.format = part.format
    places.settle_coordinates(part, context)
    identify(part, context, anonymous=anonymous)
    if "ghi" in context.wanted:
        limits.check_places(part.label, len(part.keys["station"].values))
    origin = take_origins(part, context)
    columns: Columns = {"station": part.keys["station"], "origin": part.origins}
    if "hour" in context.wanted and has_short_steps(part):
        return places.take_places(part, context), _labelled(columns | read_intervals(part, context), origin)
    periods = read_periods(part, context)
    measures = read_measures(part, periods, context)
    columns = _labelled(columns | periods.columns | measures, origin)
    if periods.calendar == SOLAR_HIJRI and periods.step == "month":
        columns = hijri.to_gregorian_months(merge_repeats(columns, context), list(measures))
    return places.take_places(part, context), columns


def take_origins(part: Part, context: Context) -> np.ndarray | int:
    """How the global radiation was got, as positions in `ORIGINS`: by a column, its header or the format."""
    stated = {found.origin for found in part.numbers if found.variable == "ghi"}
    usual = next((origin for origin in ORIGINS if origin in stated), part.format.origin)
    if "ghi_origin" not in part.keys:
        return ORIGINS.index(usual)
    words = [fold(text) or usual for text in part.keys["ghi_origin"].values]
    refuse(
        part,
        "ghi_origin",
        [word not in ORIGINS for word in words],
        f"should be one of {listing(ORIGINS)}.",
        context,
    )
    return part.keys.pop("ghi_origin").spread([ORIGINS.index(word) for word in words])


def _labelled(columns: Columns, origin: np.ndarray | int) -> Columns:
    radiation = [columns[name] for name in RADIATION if name in columns]
    if radiation and np.any(origin):
        columns["ghi_origin"] = np.where(np.isnan(radiation).all(axis=0), np.nan, origin)
    return columns
