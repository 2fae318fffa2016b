"""``diffuse``, ``beam`` and ``dni``."""

from solargrid._planning.layers.layer import Asked, Kind, Layers, Places, monthly_and_annual

# Annual DNI from measured GHI is off by 5 % at the Saudi stations, and by more in cloudy typical years.
_DNI_ERROR = 0.07


def _diffuse(places: Places, _: Asked) -> Layers:
    return monthly_and_annual("diffuse", places.sky.diffuse, "diffuse horizontal irradiation")


def _beam(places: Places, _: Asked) -> Layers:
    return monthly_and_annual("beam", places.sky.beam, "beam horizontal irradiation")


def _dni(places: Places, _: Asked) -> Layers:
    what = "direct normal irradiation"
    return places.with_error("dni", what, lambda sky: sky.sun.normal(sky.beam, places.haze), _DNI_ERROR)


DIFFUSE, BEAM, DNI = Kind(_diffuse), Kind(_beam), Kind(_dni)
