"""Open an atlas that ``write_atlas`` wrote."""

from pathlib import Path

import xarray as xr

from solargrid._atlas.dataset import FORMAT_VERSION, Context
from solargrid._errors import InputError
from solargrid._io.gis.geopackage import read_first_geometry
from solargrid._io.stored.atlas_file import open_atlas_file
from solargrid._io.stored.run_file import read_run_file
from solargrid._io.stored.stations_file import read_stations_file
from solargrid._output.folder import ATLAS, REGION, RUN, STATIONS
from solargrid._output.record import stored_context
from solargrid._regions.region import Region
from solargrid._types import FilePath


def read_atlas(folder: FilePath) -> xr.Dataset:
    """Open the atlas in a folder written by ``solargrid map`` or ``write_atlas``.

    The path of its ``atlas.nc`` will do too. The result is like that of ``Model.grid``, in kWh/m²/day
    whatever unit the rasters were written in. Maps are read from the file when they are used; call
    ``.load()`` to read them all, and ``.close()`` to release the file.
    """
    path = Path(folder)
    path = path if path.is_file() else path / ATLAS
    if not path.is_file():
        raise InputError(f"{folder} holds no {ATLAS}. Give the folder that `solargrid map --out` wrote.")
    context = _context(path.parent) if path.name == ATLAS else None
    atlas = open_atlas_file(path, FORMAT_VERSION)
    atlas.encoding["solargrid"] = context
    return atlas


def _context(folder: Path) -> Context | None:
    """None where the atlas was copied without its companions."""
    record = read_run_file(folder / RUN, FORMAT_VERSION) if (folder / RUN).is_file() else None
    if record is None or not ((folder / STATIONS).is_file() and (folder / REGION).is_file()):
        return None
    region = Region(record.get("region", {}).get("name", ""), read_first_geometry(folder / REGION))
    return stored_context(record, read_stations_file(folder / STATIONS), region)
