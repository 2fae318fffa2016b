"""Where a place falls among the rows and columns of a raster."""

from typing import TYPE_CHECKING

import numpy as np

from solargrid._errors import InputError
from solargrid._fields.sampling.field import Bounds
from solargrid._fields.sampling.kernels import Kernel
from solargrid._io.rasters import Raster

if TYPE_CHECKING:
    import pyproj

KM_PER_DEGREE = 111.195


class Axis:
    """Cell centres along one direction. Positions count cells from the first centre."""

    def __init__(self, centres: np.ndarray, cell: float, margin: float, *, longitude: bool = False) -> None:
        self.size, self.first, self.margin = len(centres), float(centres[0]), margin
        self.step = float(centres[-1] - centres[0]) / (self.size - 1) if self.size > 1 else cell
        self.middle = float(centres[0] + centres[-1]) / 2 if longitude else None
        # Coordinates saved in single precision, or with few decimals, are only nearly even.
        slack = max(2e-3 * abs(self.step), 2e-7 * np.abs(centres).max())
        even = np.abs(centres - self.first - self.step * np.arange(self.size)).max() <= slack
        self.uneven = None if even else (centres - self.first) / self.step
        turn = 360 / abs(self.step)
        self.wraps = longitude and even and abs(turn - round(turn)) < 0.05 and self.size >= round(turn)
        if self.wraps:
            self.size = round(turn)  # which drops a last column that repeats the first
            self.step = np.sign(self.step) * 360 / self.size

    def position(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            if self.middle is not None:
                values = values - 360 * np.floor((values - self.middle) / 360 + 0.5)
            position = (values - self.first) / self.step
        if (known := self.uneven) is None:
            return position
        before = np.minimum(position - known[0], 0) / (known[1] - known[0])
        after = np.maximum(position - known[-1], 0) / (known[-1] - known[-2])
        return np.interp(position, known, np.arange(self.size)) + before + after

    def coordinate(self, position: np.ndarray) -> np.ndarray:
        if self.uneven is not None:
            inside = position.clip(0, self.size - 1)
            position = np.interp(inside, np.arange(self.size), self.uneven) + position - inside
        return self.first + self.step * position

    def holds(self, position: np.ndarray) -> np.ndarray:
        if self.wraps:
            return np.isfinite(position)
        return np.abs(position - (self.size - 1) / 2) <= (self.size - 1) / 2 + self.margin + 1e-3

    def taps(self, position: np.ndarray, kernel: Kernel) -> tuple[np.ndarray, np.ndarray]:
        """The cells that make up the value at each position, and their weights."""
        below = np.floor(position)
        weights = kernel(position - below)
        half = weights.shape[-1] // 2
        cells = below.astype(np.int64)[:, None] + np.arange(1 - half, 1 + half)
        return cells % self.size if self.wraps else cells.clip(0, self.size - 1), weights

    def around(self, low: float, high: float) -> np.ndarray:
        """The cells that any kernel needs between two positions."""
        if self.wraps:
            return np.unique(np.arange(int(np.floor(low)) - 2, int(high) + 4) % self.size)
        return np.arange(int(np.clip(low - 3, 0, self.size - 1)), int(np.clip(high + 4, 1, self.size)))


class Lattice:
    """The cells of a raster. It reaches ``margin`` cells beyond its outermost centres."""

    def __init__(self, raster: Raster, margin: float = 0.5) -> None:
        self._to_pixel, self._project = raster.to_pixel, _projection(raster)
        in_degrees = raster.crs is None or raster.crs.is_geographic
        height, width = raster.cell or _cell(raster)
        longitude = in_degrees and raster.to_pixel is None
        self.rows = Axis(raster.y, height, margin)
        self.columns = Axis(raster.x, width, margin, longitude=longitude)
        self.separable = self._project is None and raster.to_pixel is None

    def positions(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x, y = lon, lat
        if self._project is not None:
            # pyproj takes an array of one value for a scalar, with a warning from NumPy.
            east, north = (a.tolist() if a.size == 1 else a for a in (x, y))
            x, y = map(np.asarray, self._project.transform(east, north))
        if self._to_pixel is not None:
            a, b, c, d, e, f = self._to_pixel
            if self._project is None:
                west = (b * f - c * e) / (a * e - b * d) - 180
                x = (x - west) % 360 + west
            with np.errstate(invalid="ignore"):
                x, y = a * x + b * y + c, d * x + e * y + f
        return self.rows.position(y), self.columns.position(x)

    def places(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes of positions."""
        x, y = self.columns.coordinate(columns), self.rows.coordinate(rows)
        if self._to_pixel is not None:
            a, b, c, d, e, f = self._to_pixel
            x, y = np.tensordot(np.linalg.inv([[a, b], [d, e]]), [x - c, y - f], 1)
        if self._project is not None:
            x, y = map(np.asarray, self._project.transform(x.tolist(), y.tolist(), direction="INVERSE"))
        return y, x

    @property
    def sides_km(self) -> tuple[float, float]:
        """The height and the width of the cell in the middle."""
        row, column = (self.rows.size - 1) / 2, (self.columns.size - 1) / 2
        lat, lon = self.places(row + np.array([-0.5, 0.5, 0, 0]), column + np.array([0, 0, -0.5, 0.5]))
        north, east = lat[1::2] - lat[::2], (lon[1::2] - lon[::2] + 180) % 360 - 180
        height, width = KM_PER_DEGREE * np.hypot(north, east * np.cos(np.radians(lat.mean())))
        return float(height), float(width)

    @property
    def cell_km(self) -> float:
        """The longer side, which on a grid in degrees is the same at every latitude."""
        return max(self.sides_km)

    @property
    def bounds(self) -> Bounds:
        """Of the cells' outer edges, in degrees. Across 180°, east runs on past it."""
        rows, columns = (np.linspace(-0.5, axis.size - 0.5, 33) for axis in (self.rows, self.columns))
        lat, lon = self.places(np.repeat(rows, 33), np.tile(columns, 33))
        lat, lon = lat[np.isfinite(lat)].clip(-90, 90), lon[np.isfinite(lat)]
        if self._project is not None:
            middle = lon[len(lon) // 2]
            lon = (lon - middle + 180) % 360 - 180 + middle
        turn = 360 * np.floor(((lon.min() + lon.max()) / 2 + 180) / 360)
        return float(lon.min() - turn), float(lat.min()), float(lon.max() - turn), float(lat.max())

    def within(self, bounds: Bounds) -> tuple[np.ndarray, np.ndarray]:
        """The rows and the columns that sampling inside the bounds can need."""
        west, south, east, north = bounds
        east += 360 if east < west else 0
        lat, lon = np.linspace(south, north, 65), np.linspace(west, east, 65)
        if not self.separable:
            lat, lon = np.repeat(lat, 65), np.tile(lon, 65)
        rows, columns = self.positions(lat, lon)
        return self._needed(self.rows, rows), self._needed(self.columns, columns)

    def _needed(self, axis: Axis, positions: np.ndarray) -> np.ndarray:
        if not np.isfinite(positions).all():
            return np.arange(axis.size)
        if axis.wraps and self.separable:
            positions = np.unwrap(positions, period=axis.size)
        elif self.separable and (np.diff(positions) * axis.step < 0).any():
            return np.arange(axis.size)  # the bounds pass the far side of the Earth
        bulge = 0 if self.separable else 0.02 * np.ptp(positions)  # of edges, between the points
        return axis.around(positions.min() - bulge, positions.max() + bulge)


def _cell(raster: Raster) -> tuple[float, float]:
    """A single row or column is taken to have square cells."""
    steps = [abs(float(axis[1] - axis[0])) for axis in (raster.y, raster.x) if len(axis) > 1]
    if not steps:
        raise InputError(f"{raster.name} has values at only one place. Give a grid that covers the region.")
    return steps[0], steps[-1]


def _projection(raster: Raster) -> "pyproj.Transformer | None":
    """The transformer from longitude and latitude, or None if the raster is in them to within a metre."""
    crs = raster.crs
    if crs is None or (crs.is_geographic and crs.axis_info[0].unit_name == "degree"):
        if raster.to_pixel is None and (np.abs(raster.y).max() > 91 or np.abs(raster.x).max() > 720):
            raise InputError(
                f"{raster.name} claims to be in degrees, but its coordinates reach x = {raster.x.max():.0f}, "
                f"y = {raster.y.max():.0f}. Assign its true coordinate reference system (CRS) in a GIS."
            )
        if crs is None:
            return None
    import pyproj

    try:
        project = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{raster.name} is in {crs.name}, which cannot be related to longitude and latitude. "
            "Assign its true coordinate reference system (CRS) in a GIS."
        ) from None
    lon, lat = (float(raster.x.mean() + 180) % 360 - 180, float(raster.y.mean().clip(-80, 80)))
    same = all(np.allclose(project.transform(*p), p, rtol=0, atol=1e-5) for p in ((lon, lat), (10.0, 20.0)))
    return None if crs.is_geographic and same else project
