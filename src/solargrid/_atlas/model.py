"""The fitted model: values at points, and maps."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from solargrid._atlas.dataset import Context, Tiles, atlas_dataset, points_dataset
from solargrid._atlas.fitting.describe import describe, parameters
from solargrid._atlas.fitting.fitted import Fitted, files, recorded
from solargrid._atlas.fitting.reach import check_points, check_region
from solargrid._atlas.gridding.mapper import Mapper
from solargrid._atlas.method.settings import ENGINES, choice
from solargrid._atlas.method.surface import Surface
from solargrid._atlas.points import checked_points
from solargrid._errors import InputError
from solargrid._fields.terrain import elevation_field
from solargrid._messages import kept_notices

# Below this many pairs of cell and observation, plain float64 takes under a second.
_SMALL_JOB = 20_000_000
_MOST_IN_MEMORY = 8 << 30  # bytes
_PROBES = 100


class Model:
    """Radiation anywhere, from `fit`. Print it to read what it learned."""

    def __init__(self, fitted: Fitted) -> None:
        self._fitted = fitted
        self._surface = Surface.of(fitted.learned, fitted.settings)

    @property
    def stations(self) -> xr.Dataset:
        """The stations, as `estimate` returns them."""
        return self._fitted.stations

    @property
    def parameters(self) -> dict[str, Any]:
        """What was fitted, as numbers. ``parameters["covariance"]`` can be given back to `fit`."""
        return parameters(self._fitted)

    def __repr__(self) -> str:
        return describe(self._fitted)

    def predict(self, lat: ArrayLike, lon: ArrayLike, elevation: ArrayLike | None = None) -> xr.Dataset:
        """Radiation and its standard error at points, in kWh/m²/day.

        ``lat`` and ``lon`` are in degrees and ``elevation`` in metres. Where that is None or NaN it comes
        from the elevation grid. Returns ``ghi`` and ``ghi_stderr`` on (station, month), and ``ghi_annual``
        and ``ghi_annual_stderr`` on station.
        """
        lat, lon, elevation = checked_points(lat, lon, elevation)
        check_points(self._fitted.grids, lat, lon)
        places = self._fitted.grids.at(lat, lon, elevation)
        values = {name: array.T for name, array in self._surface(places).items()}
        return points_dataset(
            values, lat, lon, np.where(np.isnan(elevation), places.height * 1000.0, elevation)
        )

    def grid(
        self,
        region: Any = None,
        resolution: float | str | None = None,
        *,
        crs: Any = None,
        engine: str = "solargrid",
        chunks: int | str | Mapping[str, int] | None = None,
    ) -> xr.Dataset:
        """Maps of radiation and its standard error, in kWh/m²/day, NaN outside the region.

        Parameters
        ----------
        region
            A country or province by name, a vector file, a geometry, or (west, south, east, north).
            By default, the stations' surroundings.
        resolution
            Degrees, arc-seconds (``"30s"``) or a length (``"1km"``, ``"500m"``). By default, to suit.
        crs
            Of the grid; EPSG:4326 by default.
        engine
            ``"pykrige"`` has PyKrige solve the equations. It is slower, and takes one kind of station only.
        chunks
            Cells per side, ``{"y": ..., "x": ...}`` or ``"auto"``: return a lazy Dataset backed by Dask.

        Returns
        -------
        ``ghi`` and ``ghi_stderr`` on (month, y, x), and ``ghi_annual`` and ``ghi_annual_stderr`` on (y, x).
        """
        mapper, context = self._prepare(region, resolution, crs, engine)
        if chunks is not None:
            from solargrid._atlas.gridding.cluster import lazy_stack

            stack = lazy_stack(mapper, chunks)
        elif (size := 4 * mapper.depth * int(np.prod(mapper.grid.shape))) > _MOST_IN_MEMORY:
            raise InputError(
                f"These maps need {size / 2**30:.0f} GB of memory; the limit is {_MOST_IN_MEMORY >> 30}. "
                "Choose a coarser resolution, pass chunks='auto', or stream to disk with `solargrid map`."
            )
        else:
            stack = mapper.whole()
        return atlas_dataset(mapper.variables(stack), mapper.grid, context)

    def _tiles(self, region: Any, resolution: Any, crs: Any, engine: str, client: Any = None) -> Tiles:
        mapper, context = self._prepare(region, resolution, crs, engine)
        compute = mapper.tiles
        if client is not None:
            from solargrid._atlas.gridding.cluster import cluster_tiles

            compute = partial(cluster_tiles, mapper, client)
        return Tiles(mapper.grid, mapper.grids.monthly, context, compute)

    def _prepare(self, region: Any, resolution: Any, crs: Any, engine: str) -> tuple[Mapper, Context]:
        from solargrid._atlas.validation.folds import quick_scores
        from solargrid._regions.grid import make_grid
        from solargrid._regions.region import resolve_region

        fitted, engine = self._fitted, choice(engine, ENGINES, "engine")
        used = fitted.stations.isel(station=fitted.network.station)
        area = resolve_region(region, used["lat"].to_numpy(), used["lon"].to_numpy())
        grid = make_grid(area, resolution, crs)
        with kept_notices() as notes:
            check_region(fitted.grids, area, fitted.network.places.direction)
        surface = (
            self._through_pykrige() if engine == "pykrige" else self._default_engine(int(np.prod(grid.shape)))
        )
        given = {"region": region, "resolution": resolution, "crs": crs, "engine": engine}
        context = Context(
            fitted.stations,
            area,
            fitted.grids.cloud if "cloud" in fitted.learned.guess.uses else None,
            description=repr(self),
            parameters=self.parameters,
            options=fitted.options | recorded(given),
            inputs=fitted.inputs + files(region),
            notes=(*notes, *fitted.notes),
            cross_validation=partial(quick_scores, fitted),
            dem=None if fitted.grids.elevation is elevation_field() else fitted.grids.elevation,
        )
        return Mapper(grid, fitted.grids, surface, len(fitted.network)), context

    def _default_engine(self, cells: int) -> Surface:
        network = self._fitted.learned.network
        if cells * (len(network) + 20) < _SMALL_JOB:
            return self._surface
        return self._surface.tuned(
            network.places.take(np.arange(len(network))[:: 1 + len(network) // _PROBES])
        )

    def _through_pykrige(self) -> Surface:
        from solargrid._kriging.through_pykrige import PyKrigePredictor

        learned = self._fitted.learned
        if self._fitted.settings.method == "idw":
            raise InputError(
                "PyKrige does not do inverse distance. Leave out --engine, or choose another --method."
            )
        if learned.problem.rows.kind.any():
            raise InputError(
                "PyKrige cannot co-krige several kinds of station, and these are: "
                f"{', '.join(learned.network.variables())}. "
                "Leave out --engine, or make them one kind with --model or --method ordinary."
            )
        return replace(self._surface, interpolator=PyKrigePredictor(learned.posterior))
