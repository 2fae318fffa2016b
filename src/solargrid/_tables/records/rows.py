"""The places and the timed rows of one part."""

from solargrid._tables.common import limits
from solargrid._tables.common.context import Context
from solargrid._tables.common.part import Part
from solargrid._tables.records import places
from solargrid._tables.records.daily_means import read_measures
from solargrid._tables.records.periods import read_periods
from solargrid._tables.records.places import Places
from solargrid._tables.records.repeats import Columns, merge_repeats
from solargrid._tables.records.station_ids import identify
from solargrid._tables.values import hijri
from solargrid._tables.values.calendars import SOLAR_HIJRI


def read_rows(part: Part, context: Context, *, anonymous: str) -> tuple[Places, Columns]:
    places.settle_coordinates(part, context)
    identify(part, context, anonymous=anonymous)
    if "ghi" in context.wanted:
        limits.check_places(part.label, len(part.keys["station"].values))
    periods = read_periods(part, context)
    measures = read_measures(part, periods, context)
    columns: Columns = {
        "station": part.keys["station"],
        "origin": part.origins,
        **periods.columns,
        **measures,
    }
    if periods.calendar == SOLAR_HIJRI and periods.step == "month":
        columns = hijri.to_gregorian_months(merge_repeats(columns, context), list(measures))
    return places.take_places(part, context), columns
