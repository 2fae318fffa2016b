"""What the years that a station lacks do to its radiation, measured or modelled."""

import numpy as np

from solargrid._stations.models.weather import Weather
from solargrid._stations.records.variables import ORIGINS
from solargrid.radiation import _angstrom, _berlyand, _hargreaves

# A sunny January says little of July: these errors are nearly independent from month to month.
MONTH_CORRELATION = 0.15
# The two extremes rise and fall together, so their difference errs less than either does.
_RANGE_SHARE = 0.6


def short_record_error(weather: Weather, source: np.ndarray) -> np.ndarray:
    """The standard error, by (station, month), of radiation from that ``source``; 0 without a period."""
    if "period" not in weather.stations.attrs:
        return np.zeros(weather.h0.shape)
    error = weather.period_error
    sunny = error("sunshine") / np.where(weather.day_length > 0, weather.day_length, np.inf)
    cloud_slope = _berlyand.CLEAR_SKY * (_berlyand.A + 2 * _berlyand.B * weather["cloud"])
    swing = np.sqrt(np.maximum(weather["tmax"] - weather["tmin"], 1))
    errors = {
        "angstrom": _angstrom.FAO_B * sunny * weather.h0,
        "bird": _angstrom.FAO_B * sunny * weather.h0,
        "berlyand": cloud_slope * error("cloud") * weather.h0,
        "hargreaves": _hargreaves.INLAND
        / (2 * swing)
        * _RANGE_SHARE
        * np.hypot(error("tmax"), error("tmin"))
        * weather.h0,
        **dict.fromkeys(ORIGINS, error("ghi")),
    }
    return np.nan_to_num(np.select([source == name for name in errors], list(errors.values()), 0.0))
