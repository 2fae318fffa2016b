"""Turn monthly values at nodes into a raster."""

import numpy as np

from solargrid._errors import InputError
from solargrid._io.rasters.raster import Raster, in_memory
from solargrid._kriging.space import unit_vectors

_FINENESS = 6  # cells between neighbouring scattered nodes
_MOST_CELLS = 100_000  # of a raster made from scattered nodes
_MOST_SOLVED = 2000  # nodes in one system; with more, each cell uses those nearest to it


def node_raster(name: str, lat: np.ndarray, lon: np.ndarray, values: np.ndarray) -> tuple[Raster, float]:
    """A raster through (12, nodes) values, and how many cells it may be extended: about one node spacing."""
    if len(lat) < 2:
        raise InputError(f"{name} has values at only one place. Give nodes that cover the region.")
    lon = _unbroken(lon)
    rows, columns = _steps(lat), _steps(lon)
    if (
        rows is None
        or columns is None
        or (rows.max() + 1) * (columns.max() + 1) > 12 * len(lat)
        or (len(set(lat)) == len(set(lon)) == len(lat))
    ):
        return _scattered(name, lat, lon, values), 0.5
    cells = np.full((len(values), rows.max() + 1, columns.max() + 1), np.nan)
    cells[:, rows, columns] = values
    y, x = (np.linspace(a.min(), a.max(), i.max() + 1) for a, i in ((lat, rows), (lon, columns)))
    return in_memory(name, cells, y, x), 1.0


def _unbroken(lon: np.ndarray) -> np.ndarray:
    """Longitudes that run on from the widest stretch without nodes."""
    order = np.unique(lon % 360)
    west = order[np.diff(order, prepend=order[-1] - 360).argmax()]
    return lon % 360 + np.where(lon % 360 < west, 360, 0)


def _steps(values: np.ndarray) -> np.ndarray | None:
    """The row or column of each node, if they are evenly spaced."""
    gaps = np.diff(np.unique(values.round(6)))
    if not len(gaps):
        return np.zeros(len(values), int)
    count = np.round(gaps / np.median(gaps[gaps < 1.5 * gaps.min()])).sum()
    steps = (values - values.min()) / np.ptp(values) * count
    return steps.round().astype(int) if np.abs(steps - steps.round()).max() < 0.03 else None


def _scattered(name: str, lat: np.ndarray, lon: np.ndarray, values: np.ndarray) -> Raster:
    from scipy.interpolate import RBFInterpolator
    from scipy.spatial import KDTree

    nodes = unit_vectors(lat, lon)
    spacing = max(float(np.degrees(KDTree(nodes).query(nodes, 2)[0][:, 1].mean())), 1e-3)
    south, north = max(lat.min() - spacing, -90), min(lat.max() + spacing, 90)
    west, east = lon.min() - spacing, min(lon.max() + spacing, lon.min() - spacing + 360)
    step = max(spacing / _FINENESS, np.sqrt((north - south) * (east - west) / _MOST_CELLS))
    y, x = (np.linspace(a, b, int((b - a) / step) + 2) for a, b in ((south, north), (west, east)))
    places = unit_vectors(np.repeat(y, len(x)), np.tile(x, len(y)))

    def spread(known: np.ndarray, bands: np.ndarray) -> np.ndarray:
        # Nearly a cone: it levels off beyond the nodes, where a thin-plate spline would run away.
        surface = RBFInterpolator(
            nodes[known],
            bands[:, known].T,
            kernel="multiquadric",
            epsilon=3 / np.radians(spacing),
            smoothing=1e-4,
            neighbors=None if known.sum() <= _MOST_SOLVED else 16,
        )
        return surface(places).T.clip(np.nanmin(bands, 1)[:, None], np.nanmax(bands, 1)[:, None])

    known = ~np.isnan(values)
    groups = [values] if (known == known[0]).all() else np.split(values, len(values))
    cells = np.concatenate([spread(~np.isnan(group[0]), group) for group in groups])
    return in_memory(name, cells.reshape(-1, len(y), len(x)), y, x)
