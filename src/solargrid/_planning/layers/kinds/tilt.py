"""``tilt=DEGREES`` and ``best-tilt``: open planes that face the equator."""

from solargrid._planning.layers.layer import Asked, Kind, Layer, Layers, Places, monthly_and_annual


def _tilted(places: Places, asked: Asked) -> Layers:
    assert asked.tilt is not None
    what = f"irradiation on an equator-facing plane {asked.tilted}"
    return monthly_and_annual(f"tilt_{asked.label}", places.sky.tilted(asked.tilt), what)


def _best(places: Places, _: Asked) -> Layers:
    tilt, irradiation = places.sky.best_tilt()
    yield "best_tilt", Layer(tilt, "Best fixed tilt of an equator-facing plane", "degree")
    title = "Annual mean irradiation on an equator-facing plane at the best tilt"
    yield "best_tilt_annual", Layer(irradiation, title)


TILT, BEST_TILT = Kind(_tilted, "required"), Kind(_best)
