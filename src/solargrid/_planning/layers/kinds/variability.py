"""``variability``: how much annual radiation varies between years."""

from solargrid._planning.layers.layer import Asked, Kind, Layer, Layers, Places


def _variability(places: Places, _: Asked) -> Layers:
    model = places.climate.variability
    basis = "learned from the stations' years" if model.learned else "a default for the climate"
    title = f"Coefficient of variation of annual global horizontal irradiation, {basis}"
    yield "ghi_variability", Layer(100 * model.at(places.lat, places.lon), title, "%")


VARIABILITY = Kind(_variability)
