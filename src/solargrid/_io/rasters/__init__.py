"""Open users' rasters, to be read by windows.

``sources`` tells the formats apart; ``gdal`` and ``netcdf`` open them; ``axes`` finds a NetCDF variable's
place on Earth, ``months`` the month of each layer and ``packing`` the meaning of the stored numbers.
The result is a ``Raster``.
"""

from solargrid._io.rasters.raster import Raster
from solargrid._io.rasters.sources import is_table, open_raster

__all__ = ["Raster", "is_table", "open_raster"]
