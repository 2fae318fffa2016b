"""The user's DEM under an atlas, and what to say when it is missing or too small."""

from __future__ import annotations

import numpy as np

from solargrid._atlas.dataset import Context
from solargrid._fields.sampling.field import Field
from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import Terrain, elevation_field
from solargrid._messages import Option, advice, phrase, serious, warn
from solargrid._regions.grid import Grid
from solargrid._shade.ground import Ground
from solargrid._types import RasterSource

WHICH_DEM = (
    "The bundled heights are 9 km apart, too coarse to show a slope or a shadow. Give a DEM with --dem "
    "(dem= in Python), such as the free Copernicus GLO-30 or GLO-90, or SRTM, reaching beyond the region."
)
_COARSE_KM = 0.25
_INLAND = 0.1  # the share of sea around a place below which a DEM should have it


class DemOnMap:
    def __init__(self, dem: Terrain, grid: Grid) -> None:
        self.dem, self.ground, self._warned = dem, Ground(dem, grid), False
        warn_if_coarse(dem)

    @classmethod
    def of(cls, dem: RasterSource | Field | None, grid: Grid, context: Context | None) -> DemOnMap | None:
        """The one given, or else the one that the atlas was made with."""
        field = elevation_field(dem)
        terrain = field if isinstance(field, Terrain) else context and context.dem
        return cls(terrain, grid) if isinstance(terrain, Terrain) else None

    @staticmethod
    def warn_if_forgotten(context: Context | None) -> None:
        if context and context.options.get("dem"):
            fact = phrase(
                "The atlas was made with a DEM, but PV yield is computed here without terrain shade."
            )
            remedy = advice(
                "To include it, give the DEM again with {option}.", option=Option("--dem", "dem=")
            )
            warn(serious("dem-not-given", fact, remedy))

    def check_cover(self, share: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> None:
        """Takes the share of each cell that has heights. A DEM may lack the sea, and a few cells."""
        lacking = share == 0
        if not self._warned and lacking.sum() > 0.01 * len(share):
            inland = sea_field().sample(lat[lacking], lon[lacking])[0] < _INLAND
            self._warned = bool(inland.any() or not self.dem.covers(lat[lacking], lon[lacking]).all())
            if self._warned:
                fact = phrase(
                    "{dem} does not cover the whole atlas. The rest is taken as open, level ground.",
                    dem=self.dem.label,
                )
                warn(serious("dem-too-small", fact))


def warn_if_coarse(dem: Terrain) -> None:
    if dem.cell_km > _COARSE_KM:
        fact = phrase(
            "The cells of {dem} are {km:.2g} km wide, so slopes and shade come out too small.",
            dem=dem.label,
            km=dem.cell_km,
        )
        warn(serious("dem-coarse", fact, advice("For those, use a DEM of 30 to 90 m.")))
