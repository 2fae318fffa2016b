"""What follows from monthly global radiation. A new layer is a file in ``kinds`` and a line in ``plan``."""

from solargrid._planning.layers.mapping import layers
from solargrid._planning.layers.plan import Plan

__all__ = ["layers"]


def layer_function(names: list[str] | tuple[str, ...], _stations: object) -> "LayerFunction":
    """For callers that do not yet use `tile_mapper`."""
    Plan.of(names)
    return list(names)


LayerFunction = list[str]
