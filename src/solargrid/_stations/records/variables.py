"""The quantities that a station table can hold."""

from typing import NamedTuple

from solargrid._units import KWH


class Variable(NamedTuple):
    long_name: str
    unit: str  # for people
    cf_unit: str
    standard_name: str | None = None

    def attrs(self, period: str) -> dict[str, str]:
        attrs = {"long_name": f"{period} mean {self.long_name}", "units": self.cf_unit}
        return attrs | ({"standard_name": self.standard_name} if self.standard_name else {})


_FLUX = "downwelling_shortwave_flux_in_air"
VARIABLES = {
    "ghi": Variable("global horizontal irradiation", KWH.label, KWH.cf, f"surface_{_FLUX}"),
    "dhi": Variable("diffuse horizontal irradiation", KWH.label, KWH.cf, f"surface_diffuse_{_FLUX}"),
    "dni": Variable("direct normal irradiation", KWH.label, KWH.cf),
    "sunshine": Variable("daily sunshine duration", "h/day", "h", "duration_of_sunshine"),
    "cloud": Variable("total cloud cover", "of the sky", "1", "cloud_area_fraction"),
    "temp": Variable("air temperature", "°C", "degC", "air_temperature"),
    "tmax": Variable("daily maximum air temperature", "°C", "degC", "air_temperature"),
    "tmin": Variable("daily minimum air temperature", "°C", "degC", "air_temperature"),
    "rh": Variable("relative humidity", "%", "%", "relative_humidity"),
    "pressure": Variable("air pressure at the station", "hPa", "hPa", "surface_air_pressure"),
    "pressure_msl": Variable("air pressure at sea level", "hPa", "hPa", "air_pressure_at_mean_sea_level"),
}
RADIATION = ("ghi", "dhi", "dni")
# Where a table's radiation comes from, best first. Only the first is a pyranometer.
ORIGINS = ("measured", "satellite", "reanalysis", "computed")
SOLAR = ("ghi", "dhi", "dni", "sunshine")  # zero when the sun does not rise
