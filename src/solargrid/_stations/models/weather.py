"""A station Dataset as the (station, month) arrays that the models take."""

from functools import cached_property

import numpy as np
import xarray as xr

from solargrid._messages import (
    Phrase,
    phrase,
)
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation import monthly_day_length, monthly_extraterrestrial
from solargrid.radiation._bird import SEA_LEVEL_PRESSURE, station_pressure


class Weather:
    """Annual means are spread over twelve like months, so that each model is written once."""

    def __init__(self, stations: xr.Dataset) -> None:
        self.stations = stations
        self.annual = "month" not in stations.dims
        self.lat = stations["lat"].to_numpy().astype(float)
        self.lon = stations["lon"].to_numpy().astype(float)
        self.elevation = np.nan_to_num(stations["elevation"].to_numpy().astype(float))
        self.h0 = monthly_extraterrestrial(self.lat)

    def __getitem__(self, name: str) -> np.ndarray:
        """A variable by (station, month); all NaN if the table lacks it."""
        return self._stored(f"{name}_annual" if self.annual else name)

    def _stored(self, name: str) -> np.ndarray:
        if name not in self.stations.variables:
            return np.full(self.h0.shape, np.nan)
        values = self.stations.variables[name].transpose("station", ...).to_numpy().astype(float)
        return np.broadcast_to(values if values.ndim == 2 else values[:, None], self.h0.shape)

    def _spread(self, values: np.ndarray, shape: np.ndarray) -> np.ndarray:
        """Give an annual mean the seasonal course of ``shape``."""
        return values * shape / (shape @ MONTH_WEIGHTS)[:, None] if self.annual else values

    @cached_property
    def day_length(self) -> np.ndarray:
        return monthly_day_length(self.lat)

    @property
    def sunshine(self) -> np.ndarray:
        return self._spread(self["sunshine"], self.day_length)

    @property
    def temp(self) -> np.ndarray:
        return first_known(self["temp"], (self["tmax"] + self["tmin"]) / 2)

    @property
    def pressure(self) -> np.ndarray:
        sea_level = first_known(self["pressure_msl"], SEA_LEVEL_PRESSURE)
        return first_known(self["pressure"], station_pressure(self.elevation[:, None], sea_level))

    @cached_property
    def origin(self) -> np.ndarray:
        """Of each station's radiation, as a column."""
        given = self.stations.variables.get("ghi_origin")
        return (
            np.full((len(self.lat), 1), "measured")
            if given is None
            else given.to_numpy().astype(str)[:, None]
        )

    @property
    def given(self) -> np.ndarray:
        """The table's own radiation, of any origin, also where an earlier estimate has replaced ``ghi``."""
        ghi = "ghi_annual" if self.annual else "ghi"
        if f"{ghi}_measured" not in self.stations.variables:
            return self._spread(self._stored(ghi), self.h0)
        return self._spread(
            first_known(self._stored(f"{ghi}_measured"), self._stored(f"{ghi}_provided")), self.h0
        )

    @property
    def given_diffuse(self) -> np.ndarray:
        return self._spread(self["dhi"], self.h0)

    def if_measured(self, radiation: np.ndarray) -> np.ndarray:
        return np.where(self.origin == "measured", radiation, np.nan)

    @property
    def measured(self) -> np.ndarray:
        """Radiation from pyranometers only."""
        return self.if_measured(self.given)

    @property
    def measured_diffuse(self) -> np.ndarray:
        return self.if_measured(self.given_diffuse)

    def period_error(self, name: str) -> np.ndarray:
        """Of a variable, from the years that the station lacks."""
        error = self._stored(f"{name}_annual_period_stderr" if self.annual else f"{name}_period_stderr")
        shapes = {"ghi": self.h0, "sunshine": self.day_length}
        return self._spread(error, shapes[name]) if name in shapes else error

    @property
    def suspect(self) -> np.ndarray:
        return self._stored("ghi_annual_flag" if self.annual else "ghi_flag") > 0

    def clearness(self, ghi: np.ndarray) -> np.ndarray:
        return ghi / np.where(self.h0 > 0, self.h0, np.inf)

    def names(self, which: np.ndarray, most: int = 5) -> Phrase:
        """The chosen stations, for a message."""
        names = tuple(map(str, self.stations["station"].to_numpy()[which]))
        if len(names) > most:
            return phrase("{some} and {count:,} more", some=names[:most], count=len(names) - most)
        return phrase("{text}", text=names)


def first_known(values: np.ndarray, otherwise: np.ndarray | float) -> np.ndarray:
    return np.where(np.isnan(values), otherwise, values)
