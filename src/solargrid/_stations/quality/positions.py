"""Stations that are not where the table says."""

import numpy as np

from solargrid._kriging.space import EARTH_RADIUS, arc_km, directions
from solargrid._messages import (
    phrase,
)
from solargrid._stations.quality.coordinate_mistakes import SLIPS, slip_of_whole_table
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.quality.ground import fits_terrain, on_island
from solargrid._stations.records.rows import Rows, Sites

FAR_AWAY = Rule("far_away", "suspect", phrase("far from the other stations"))
REMOTE = Rule("remote", "note", phrase("far from the other stations, though its elevation suits the place"))

LEAST_REACH = 300.0  # km; neighbours are this far apart in any desert
FEWEST_FOR_SLIP, FEWEST_FOR_DISTANCE = 3, 5  # stations; fewer do not outline a network
LARGEST_STRAY = 2  # stations; a larger group far from the rest is a second network


def flag_misplaced(sites: Sites, rows: Rows, found: Findings) -> np.ndarray:
    """List the findings, and return the stations whose values are suspect for their position."""
    misplaced = np.zeros(len(sites), bool)
    if slip := slip_of_whole_table(sites, rows):
        found.add(slip.everywhere, "position", np.arange(len(sites)))
        return misplaced  # nothing would be left to work with
    if len(sites) < FEWEST_FOR_SLIP:
        return misplaced
    network = _Network(_points(sites.lat, sites.lon))
    for site in np.flatnonzero(~network.inside).tolist():
        if rule := _judge(sites, site, network):
            found.add(rule, "position", site, value=network.distance(network.points[site]))
            misplaced[site] = rule.severity == "suspect"
    return misplaced


def _points(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Earth-centred coordinates in km, which know no date line."""
    return EARTH_RADIUS * np.moveaxis(directions(lat, lon), 0, -1)


def _chords(points: np.ndarray, point: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points - point, axis=-1)


class _Network:
    """The stations that can be reached from the central one in steps no longer than ``reach``."""

    def __init__(self, points: np.ndarray) -> None:
        self.points = points
        from_centre = _chords(points, points[_chords(points, np.median(points, axis=0)).argmin()])
        self.reach = max(LEAST_REACH, 2 * float(np.median(from_centre)))
        self.inside = added = from_centre <= self.reach
        while added.any() and not self.inside.all():
            added = self._reached(points[added]) & ~self.inside
            self.inside = self.inside | added

    def _reached(self, starts: np.ndarray) -> np.ndarray:
        # One start from each small cube will do, which keeps the work linear in the number of stations.
        starts = starts[np.unique(np.round(starts * 10 / self.reach), axis=0, return_index=True)[1]]
        nearness = np.full(len(self.points), -np.inf)
        for start in starts:
            np.maximum(nearness, self.points @ start, out=nearness)
        return nearness >= EARTH_RADIUS**2 - self.reach**2 / 2

    def distance(self, point: np.ndarray) -> float:
        """To the nearest station of the network, in km along the ground."""
        chord = _chords(self.points[self.inside], point).min()
        return float(arc_km(chord / EARTH_RADIUS))

    def is_stray(self, site: int) -> bool:
        company = int(np.count_nonzero(_chords(self.points, self.points[site]) <= self.reach))
        return len(self.points) >= FEWEST_FOR_DISTANCE and company <= LARGEST_STRAY


def _judge(sites: Sites, site: int, network: _Network) -> Rule | None:
    """What to say of a station outside the network."""
    lat, lon, elevation = sites.lat[[site]], sites.lon[[site]], sites.elevation[[site]]

    def suits(lat: np.ndarray, lon: np.ndarray) -> bool:
        return bool(fits_terrain(lat, lon, elevation)[0])

    for slip in SLIPS:
        there = slip.undo(lat, lon)
        joins = abs(there[0][0]) <= 90 and network.distance(_points(*there)) <= network.reach
        if joins and (suits(*there) or not (suits(lat, lon) or on_island(lat[0], lon[0]))):
            return slip.alone
    if not network.is_stray(site) or on_island(lat[0], lon[0]):
        return None
    return REMOTE if np.isfinite(elevation[0]) and suits(lat, lon) else FAR_AWAY
