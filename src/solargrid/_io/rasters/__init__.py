"""Open users' rasters, to be read by windows.

``files`` finds them in folders and zips, and ``formats`` opens each. ``quantities`` tells what they hold,
``months`` the month of each layer. ``series`` joins files of one area, and ``mosaic`` tiles of several.
``sources`` goes through these steps, and the result is one ``Raster``.
"""

from solargrid._io.rasters.raster import Raster
from solargrid._io.rasters.sources import open_raster

__all__ = ["Raster", "open_raster"]
