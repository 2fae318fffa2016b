"""Fit a model's coefficients to the stations that have a pyranometer."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import (
    advice,
    minor,
    phrase,
    serious,
    warn,
)
from solargrid._stations.calibration.fit import CellFits, fit_cells, folds, long_term_error, scores
from solargrid._stations.calibration.points import INPUTS, points_of
from solargrid._stations.calibration.result import Calibration
from solargrid._stations.models.coefficient_file import Row, checked_row
from solargrid._stations.models.coefficients import SUMMER
from solargrid._stations.models.estimate import checked_model
from solargrid._stations.normals.read import Coordinates
from solargrid._stations.normals.screened import read_records
from solargrid._stations.wording import some
from solargrid._stations.years.period import PeriodSource
from solargrid._tables import Reading
from solargrid._types import (
    RasterSource,
    StationsSource,
)

GROUPINGS = ("pooled", "station", "zone", "koppen")


def calibrate(
    stations: StationsSource,
    *,
    model: Literal["angstrom", "berlyand", "hargreaves"] = "angstrom",
    by: Literal["pooled", "station", "zone", "koppen"] = "pooled",
    seasonal: bool = False,
    shrink: bool = True,
    coordinates: Coordinates | None = None,
    drop_suspect: bool = False,
    dem: RasterSource | None = None,
    period: PeriodSource | None = None,
    **reading: Unpack[Reading],
) -> Calibration:
    """Fit a model's coefficients to measured radiation, from daily or monthly records.

    Parameters
    ----------
    stations : anything that `read_stations` reads, or its result, which holds long-term monthly means.
        Ångström-Prescott is fitted to days where the table has them, the other models to monthly means.
    model : "angstrom", "berlyand" or "hargreaves".
    by : "pooled" for one fit; or one per "station", per "zone" (the table's zone column) or per "koppen"
        class (looked up from the coordinates). The pooled fit is always kept too, for other stations.
    seasonal : fit April-September and October-March apart.
    shrink : pull small samples toward the default coefficients. False gives plain least squares.
    period : fit to these years only, such as ``(1991, 2020)``.
    coordinates, drop_suspect, dem, **reading : as for `read_stations`.

    Returns
    -------
    A result to print, to pass as ``coefficients=``, to ``.save(path)`` or to draw with `plot_calibration`.
    Its ``.table`` has one row per fit.
    """
    if (name := checked_model(model)) not in INPUTS:
        raise InputError(f"The model {name} has no coefficients to fit. Choose from {', '.join(INPUTS)}.")
    if by not in GROUPINGS:
        raise InputError(f"Cannot calibrate by {by!r}. Choose from {', '.join(GROUPINGS)}.")
    records = read_records(
        stations, coordinates=coordinates, drop_suspect=drop_suspect, dem=dem, period=period, **reading
    )
    inputs = tuple(records.attrs["paths"])
    records.attrs = {}  # pandas would copy them at every step
    return replace(_calibration(_measured(records), name, by, seasonal, shrink), inputs=inputs)


def _measured(records: pd.DataFrame) -> pd.DataFrame:
    """A model fitted to another model's radiation would learn nothing of the sky."""
    if "ghi_origin" not in records or "ghi" not in records:
        return records
    other = records["ghi"].notna() & (records["ghi_origin"] != "measured")
    if other.any():
        if other.sum() == records["ghi"].count():
            origins = " or ".join(records.loc[other, "ghi_origin"].unique())
            raise InputError(
                f"Calibration needs a pyranometer, but the table holds {origins} radiation only."
            )
        stations = some([str(station) for station in records.loc[other, "station"].unique()])
        unused = phrase(
            "The radiation at {stations} is not measured, so it is not fitted.", stations=stations
        )
        warn(minor("not-measured", unused))
    return records[~other]


def _calibration(records: pd.DataFrame, model: str, by: str, seasonal: bool, shrink: bool) -> Calibration:
    points = points_of(records, model)
    by, labels = _groups(points, by)
    half = np.where(SUMMER[points["month"] - 1], "apr-sep", "oct-mar")
    points = points.assign(group=labels, season=half if seasonal else "year")
    left_out, fold = folds(points, by_station=by == "station")

    pooled, table = _fit(points.assign(group=""), model, fold, shrink)
    if table.empty:
        raise InputError(
            f"Plain least squares cannot fit {len(points)} record(s) that hardly differ. "
            "Add records, or let the fit shrink toward the default."
        )
    fitted, unseen = pooled.fitted, pooled.unseen
    if by != "pooled":
        own, groups = _fit(points, model, fold, shrink)
        table = pd.concat([groups[groups["group"] != ""], table], ignore_index=True)
        # As when the coefficients are used: where a group has no fit, the pooled one stands in.
        apart = points["group"].to_numpy() != ""
        fitted = np.where(apart & np.isfinite(own.fitted), own.fitted, fitted)
        unseen = np.where(apart & np.isfinite(own.unseen), own.unseen, unseen)
    table.attrs = {"overall": scores(points, fitted, unseen), "left_out": left_out}
    rows = tuple(_row(record, by, model) for record in table.to_dict("records"))
    return Calibration("from calibration", model, rows, table=table, points=points, by=by, shrink=shrink)


def _groups(points: pd.DataFrame, by: str) -> tuple[str, np.ndarray | str]:
    if by == "pooled":
        return by, ""
    if by == "station":
        return by, points["station"].to_numpy()
    if by == "zone":
        zones = points["zone"].astype(object).fillna("").astype(str) if "zone" in points else pd.Series([""])
        if (zones != "").any():
            return by, zones.to_numpy()
        instead = phrase(
            "The table has no zone column, so Köppen classes are looked up from the coordinates."
        )
        warn(minor("no-zones", instead))
    from solargrid._fields.koppen import koppen

    places = points.groupby("station")[["lat", "lon"]].first()
    classes = pd.Series(koppen(places["lat"].to_numpy(), places["lon"].to_numpy()), places.index)
    return "koppen", points["station"].map(classes).to_numpy()


def _fit(points: pd.DataFrame, model: str, fold: np.ndarray, shrink: bool) -> tuple[CellFits, pd.DataFrame]:
    group, groups = pd.factorize(points["group"], sort=True)
    season, seasons = pd.factorize(points["season"], sort=True)
    result = fit_cells(points, model, group, season, fold, shrink=shrink)
    table = []
    for (g, s), rows in points.groupby([group, season]).indices.items():
        if (fit := result.fits.get((g, s))) is None:
            if groups[g]:
                few = phrase(
                    "{group} ({season}) has too few records to fit; it takes the pooled fit.",
                    group=str(groups[g]),
                    season=str(seasons[s]),
                )
                warn(minor("too-few-records", few))
            continue
        record = {"group": groups[g], "season": seasons[s]}
        for name, value, stderr in zip("ab", fit.coefficients, fit.stderr, strict=False):
            record |= {name: value, f"{name}_stderr": stderr}
        record |= scores(points.iloc[rows], result.fitted[rows], result.unseen[rows])
        table.append(record | {"error": long_term_error(points.iloc[rows], result.unseen[rows])})
    return result, pd.DataFrame(table, columns=None if table else ["group"])


def _row(record: dict[Any, Any], by: str, model: str) -> Row:
    scope = {by: record["group"]} if record["group"] else {}
    row = Row(record["a"], record.get("b", 0.0), season=record["season"], error=record["error"], **scope)
    fit = phrase(
        "The fit for {group} ({season})", group=record["group"] or phrase("all stations"), season=row.season
    )
    try:
        checked_row(row, model, "The fit")
    except InputError:
        unreal = phrase("{fit} fits no real climate; a file that holds it will be refused.", fit=fit)
        warn(serious("fit-unreal", unreal, advice("Let it shrink.")))
    else:
        if model == "angstrom" and row.a + row.b > 0.9:
            bright = phrase("{fit} gives a clear sky {share:.0%} of H0.", fit=fit, share=row.a + row.b)
            warn(serious("coefficients-too-high", bright, phrase("Real skies pass about 75-80 %.")))
    return row
