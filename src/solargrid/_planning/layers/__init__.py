"""What follows from monthly global radiation. A new layer is a file in ``kinds`` and a line in ``plan``."""

from solargrid._planning.layers.mapping import layers

__all__ = ["layers"]
