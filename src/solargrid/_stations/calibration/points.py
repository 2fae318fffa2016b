"""The measurements that a calibration learns from, and each model as a linear regression on them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._stations.records.means import MOST_MISSING_DAYS
from solargrid._units import DAYS_IN_MONTH
from solargrid.radiation import _angstrom, _berlyand, _hargreaves
from solargrid.radiation import _geometry as sun

# Near polar night K is a ratio of two tiny numbers, and twilight outweighs the sun.
_LEAST_H0 = 0.5  # kWh/m²/day
INPUTS = {"angstrom": ("sunshine",), "berlyand": ("cloud",), "hargreaves": ("tmax", "tmin")}


class Design(NamedTuple):
    """K = offset + columns @ coefficients."""

    offset: np.ndarray
    columns: np.ndarray


class Default(NamedTuple):
    coefficients: np.ndarray
    anchors: np.ndarray  # rows of the design, for a dull and a bright climate, at which they are trusted


def design(model: str, x: np.ndarray, clear_sky: np.ndarray | float = _berlyand.CLEAR_SKY) -> Design:
    """``x`` is n/N, the cloud fraction or √(Tmax − Tmin)."""
    zero = np.zeros(len(x))
    if model == "berlyand":
        return Design(zero + clear_sky, np.column_stack([-clear_sky * x, -clear_sky * x**2]))
    return Design(zero, np.column_stack([zero + 1, x] if model == "angstrom" else [x]))


def default(model: str) -> Default:
    coefficients, anchors = {
        "angstrom": ([_angstrom.FAO_A, _angstrom.FAO_B], [0.15, 0.85]),
        "berlyand": ([_berlyand.A, _berlyand.B], [0.3, 0.8]),
        "hargreaves": ([_hargreaves.INLAND], [3.0]),
    }[model]
    return Default(np.array(coefficients), design(model, np.array(anchors)).columns)


def points_of(records: pd.DataFrame, model: str) -> pd.DataFrame:
    """The usable records, with ``year``, ``month``, ``h0``, ``clearness``, ``x`` and the ``default`` K."""
    if "date" not in records and "month" not in records:
        raise InputError("Calibration needs daily or monthly values, but the table has annual means only.")
    points = _complete(records, model)
    if len(points):
        points = _with_sun(points)
        if model != "angstrom" and points["day"].notna().any():
            points = _monthly_means(points, model)
        points = _with_predictor(points, model)
        points = points[(points["h0"] >= _LEAST_H0) & points["x"].notna()]
    if points.empty:
        others = [name for name in INPUTS if name != model and len(_complete(records, name))]
        remedy = (
            f"Try --model {others[0]}" if others else "`solargrid check` shows which columns were understood"
        )
        raise InputError(
            f"Calibrating the {model} model needs measured radiation (ghi) and {' and '.join(INPUTS[model])} "
            f"in the same row, and no row has them. {remedy}."
        )
    return points.assign(station=points["station"].astype(str)).reset_index(drop=True)


def _complete(records: pd.DataFrame, model: str) -> pd.DataFrame:
    return records[records.reindex(columns=["ghi", *INPUTS[model]]).notna().all(axis=1)]


def _with_sun(points: pd.DataFrame) -> pd.DataFrame:
    """Long-term means get the year 0."""
    time = points.reindex(columns=["date", "year", "month"])
    date = pd.to_datetime(time["date"]).dt
    points = points.assign(
        year=date.year.fillna(time["year"].astype(float)).fillna(0),
        month=date.month.fillna(time["month"].astype(float)),
        day=date.day_of_year.astype(float),
    )
    points = points.dropna(subset="month").astype({"year": int, "month": int})
    lat, day = points["lat"].to_numpy(float), points["day"].to_numpy()
    unique, index = np.unique(lat, return_inverse=True)
    cells, monthly = (index, points["month"].to_numpy() - 1), np.isnan(day)
    h0 = np.where(monthly, sun.monthly_extraterrestrial(unique)[cells], sun.daily_extraterrestrial(lat, day))
    hours = np.where(monthly, sun.monthly_day_length(unique)[cells], sun.daily_day_length(lat, day))
    return points.assign(h0=h0, day_length=hours, clearness=points["ghi"] / np.where(h0 > 0, h0, np.inf))


def _monthly_means(days: pd.DataFrame, model: str) -> pd.DataFrame:
    """Coefficients are applied to monthly means, and a curve through days does not pass through those."""
    rules = dict.fromkeys(days.columns.intersection(["name", "zone", "lat", "lon"]), "first")
    rules |= dict.fromkeys(["ghi", "h0", *INPUTS[model]], "mean") | {"ghi_flag": "max", "day": "size"}
    months = days.groupby(["station", "year", "month"], observed=True).agg(rules).reset_index()
    months = months[DAYS_IN_MONTH[months["month"] - 1] - months["day"] <= MOST_MISSING_DAYS]
    if months.empty:
        raise InputError(
            f"The {model} model is fitted to monthly means, and every month lacks more than "
            f"{MOST_MISSING_DAYS} days of ghi and {' and '.join(INPUTS[model])}. Add more days."
        )
    return months.assign(day=np.nan, clearness=months["ghi"] / months["h0"])


def _with_predictor(points: pd.DataFrame, model: str) -> pd.DataFrame:
    clear_sky = np.full(len(points), _berlyand.CLEAR_SKY)
    if model == "angstrom":
        x = _angstrom.relative_sunshine(points["sunshine"], points["day_length"])
        published = _angstrom.FAO_A + _angstrom.FAO_B * x
    elif model == "hargreaves":
        x = _hargreaves.root_range(points["tmax"], points["tmin"])
        published = _hargreaves.INLAND * x
    else:
        x = np.clip(points["cloud"].to_numpy(float), 0, 1)
        unique, index = np.unique(points["lat"].to_numpy(float), return_inverse=True)
        clear_sky = _berlyand.clear_sky_clearness(unique)[index, points["month"].to_numpy() - 1]
        published = clear_sky * (1 - x * (_berlyand.cloud_coefficient(unique)[index] + _berlyand.B * x))
    return points.assign(x=x, clear_sky=clear_sky, default=published)
