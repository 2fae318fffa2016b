"""Points, lines and polygons as GeoPackage layers."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely

from solargrid._errors import InputError


def write_layer(
    path: Path,
    layer: str,
    geometries: Sequence[shapely.Geometry],
    columns: Mapping[str, np.ndarray],
    *,
    kind: str,
    crs: str,
) -> None:
    """Add a layer to the file. ``kind`` is stated so that a layer with no features still has a type."""
    pyogrio.raw.write(
        str(path), shapely.to_wkb(np.asarray(geometries, object)), list(columns.values()), list(columns),
        layer=layer, driver="GPKG", geometry_type=kind, crs=crs, promote_to_multi=kind.startswith("Multi"),
        dataset_options={"VERSION": "1.2"},  # older GDAL, and so older QGIS, warns about anything newer
    )  # fmt: skip


def read_first_geometry(path: Path) -> shapely.Geometry:
    """As it was written: longitudes past 180 stay there."""
    try:
        return shapely.from_wkb(pyogrio.raw.read(str(path), max_features=1)[2][0])
    except (RuntimeError, IndexError, TypeError) as error:
        raise InputError(f"{path} is damaged or empty. Run `solargrid map` again, or remove it.") from error
