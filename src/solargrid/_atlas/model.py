"""The fitted model: values at points, and maps."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from solargrid._atlas import jupyter
from solargrid._atlas.dataset import Context, Tiles, atlas_dataset, points_dataset
from solargrid._atlas.fitting.describe import describe
from solargrid._atlas.fitting.fitted import Fitted, recorded
from solargrid._atlas.fitting.parameters import Parameters, parameters
from solargrid._atlas.fitting.reach import check_points, check_region
from solargrid._atlas.gridding.mapper import Mapper
from solargrid._atlas.method.settings import ENGINES, choice
from solargrid._atlas.method.surface import Surface
from solargrid._atlas.points import checked_points
from solargrid._errors import InputError
from solargrid._fields.terrain import elevation_field
from solargrid._messages import PYTHON, Phrase, kept_notices
from solargrid._types import Crs, Engine, RegionSource

if TYPE_CHECKING:
    from distributed import Client

    from solargrid._regions.grid import Grid
    from solargrid._regions.region import Region

# Below this many pairs of cell and observation, plain float64 takes under a second.
_SMALL_JOB = 20_000_000
_MOST_IN_MEMORY = 8 << 30  # bytes
_PROBES = 100


class MapGrid(NamedTuple):
    region: Region
    grid: Grid


def map_grid(
    stations: xr.Dataset | None,
    region: Region | RegionSource | None,
    resolution: float | str | None,
    crs: Crs | None,
) -> MapGrid:
    """The stations decide between places of one name, and give the default region."""
    from solargrid._regions.grid import make_grid
    from solargrid._regions.region import resolve_region

    lat, lon = ((), ()) if stations is None else (stations["lat"].to_numpy(), stations["lon"].to_numpy())
    if region is None and not len(lat):
        raise InputError("Without stations the map needs a region. Add one, such as --region Oman.")
    area = resolve_region(region, lat, lon)
    return MapGrid(area, make_grid(area, resolution, crs))


class Model:
    """Radiation anywhere, from `fit`. Print it to read what it learned."""

    def __init__(self, fitted: Fitted) -> None:
        self._fitted = fitted
        self._surface = fitted.surface()

    @property
    def stations(self) -> xr.Dataset:
        """The stations, as `estimate` returns them."""
        return self._fitted.stations

    @property
    def parameters(self) -> Parameters:
        """What was fitted, as numbers. ``parameters["covariance"]`` can be given back to `fit`."""
        return deepcopy(self._parameters)

    @cached_property
    def _parameters(self) -> Parameters:
        return parameters(self._fitted)

    @cached_property
    def _sentences(self) -> tuple[Phrase, ...]:
        return describe(self._fitted, self._parameters)

    def __repr__(self) -> str:
        return "\n".join(map(PYTHON.say, self._sentences))

    def _repr_html_(self) -> str:
        cautions = [note.worded(PYTHON) for note in self._fitted.notes if note.severity == "serious"]
        return jupyter.summary(repr(self).splitlines(), cautions) + jupyter.stations(self.stations)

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
        region: RegionSource | None = None,
        resolution: float | str | None = None,
        *,
        crs: Crs | None = None,
        engine: Engine = "solargrid",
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
        given = {"region": region, "resolution": resolution, "crs": crs}
        mapper, context = self._prepare(map_grid(self._used, region, resolution, crs), engine, given)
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

    @property
    def _used(self) -> xr.Dataset:
        return self.stations.isel(station=self._fitted.network.station)

    def _tiles(self, grid: MapGrid, engine: str, given: Mapping[str, object], client: Client | None) -> Tiles:
        mapper, context = self._prepare(grid, engine, given)
        compute = mapper.tiles
        if client is not None:
            from solargrid._atlas.gridding.cluster import cluster_tiles

            compute = partial(cluster_tiles, mapper, client)
        return Tiles(mapper.grid, mapper.grids.monthly, context, compute)

    def _prepare(self, where: MapGrid, engine: str, given: Mapping[str, object]) -> tuple[Mapper, Context]:
        """``given`` holds the caller's further options, for the record."""
        from solargrid._atlas.validation.folds import quick_scores

        fitted, engine, (area, grid) = self._fitted, choice(engine, ENGINES, "engine"), where
        with kept_notices() as notes:
            check_region(fitted.grids, area, fitted.network.places.direction)
        surface = (
            self._through_pykrige() if engine == "pykrige" else self._default_engine(int(np.prod(grid.shape)))
        )
        context = Context(
            fitted.stations,
            area,
            fitted.grids.cloud if "cloud" in fitted.guess.uses else None,
            description=repr(self),
            sentences=self._sentences,
            parameters=self.parameters,
            options=fitted.options | recorded({**given, "engine": engine}),
            inputs=(*fitted.inputs, *filter(None, [area.path])),
            notes=(*notes, *fitted.notes),
            cross_validation=partial(quick_scores, fitted),
            dem=None if fitted.grids.elevation is elevation_field() else fitted.grids.elevation,
        )
        return Mapper(grid, fitted.grids, surface, max(len(fitted.network), 1)), context

    def _default_engine(self, cells: int) -> Surface:
        network = self._fitted.network
        if not len(network) or cells * (len(network) + 20) < _SMALL_JOB:
            return self._surface
        return self._surface.tuned(
            network.places.take(np.arange(len(network))[:: 1 + len(network) // _PROBES])
        )

    def _through_pykrige(self) -> Surface:
        from solargrid._kriging.through_pykrige import PyKrigePredictor

        if (learned := self._fitted.learned) is None:
            return self._surface
        if self._fitted.settings.method == "idw":
            raise InputError(
                "PyKrige does not do inverse distance. Leave out --engine, or choose another --method."
            )
        if np.ptp(learned.problem.rows.kind):
            raise InputError(
                "PyKrige cannot co-krige several kinds of station, and these are: "
                f"{', '.join(self._parameters['variables'])}. "
                "Leave out --engine, or make them one kind with --model or --method ordinary."
            )
        return replace(self._surface, interpolator=PyKrigePredictor(learned.posterior))
