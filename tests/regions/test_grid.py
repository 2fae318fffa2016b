"""Grids: cell sizes, alignment, limits, and masks against GEOS."""

import pickle
import re
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from solargrid import InputError, SolargridWarning
from solargrid._atlas.dataset import atlas_dataset
from solargrid._regions.grid import Grid, make_grid
from solargrid._regions.region import Region, resolve_region

WHOLE = (slice(None), slice(None))


def grid_of(spec, resolution=None, crs=None):
    return make_grid(resolve_region(spec), resolution, crs)


@pytest.mark.parametrize(
    ("resolution", "crs", "size"),
    [
        (0.05, None, 0.05),
        ("0,05", None, 0.05),
        ("30s", None, 1 / 120),
        ("30 arc-seconds", "OGC:CRS84", 1 / 120),
        ("5min", "EPSG:4230", 1 / 12),
        ("1km", None, 0.009),
        ("500 M", 4326, 0.0045),
        ("1km", "EPSG:32638", 1000),
        (2000, "EPSG:32638", 2000),
        ("30s", "EPSG:32638", 930),
        (0.05, "EPSG:32638", 5600),
        ("304.8m", "+proj=utm +zone=38 +units=ft", 1000),
    ],
)
def test_cell_edges_lie_on_multiples_of_the_resolution(resolution, crs, size):
    transform = grid_of("Ibb", resolution, crs).transform
    assert (transform.a, transform.e) == (size, -size)
    edges = np.array([transform.c, transform.f]) / size
    assert edges == pytest.approx(edges.round(), abs=1e-8)


@pytest.mark.parametrize(
    "resolution", [0, -1, "fine", "", "1,000m", "2 miles", np.nan, np.inf, 1000, "1e9km"]
)
def test_bad_resolutions(resolution):
    with pytest.raises(InputError, match="The resolution"):
        grid_of("Yemen", resolution)


@pytest.mark.parametrize("crs", ["EPSG:999999", "utm", "EPSG:4978", "EPSG:5773", "EPSG:4807"])
def test_bad_crs(crs):
    with pytest.raises(InputError, match="coordinate reference system"):
        grid_of("Yemen", None, crs)


def test_a_crs_for_another_place():
    with pytest.warns(SolargridWarning, match="another part of the world"):
        grid_of("Yemen", None, 32633)
    with pytest.raises(InputError, match="beyond what"):
        grid_of((-180, -60, 180, 60), None, 32638)
    with pytest.raises(InputError, match="beyond what"):
        grid_of((0, -90, 20, -60), None, 3857)


@pytest.mark.parametrize(("resolution", "crs"), [(0.00001, None), ("1m", 32638), (1e-25, None)])
def test_too_many_cells_are_refused_with_a_resolution_that_fits(resolution, crs):
    region = resolve_region("Yemen")
    tracemalloc.start()
    with pytest.raises(InputError, match="limit is 500,000,000 cells") as refusal:
        make_grid(region, resolution, crs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6 and len(str(refusal.value)) < 250
    advice = re.search(r"--resolution (\S+)", str(refusal.value))[1]
    assert 1e8 < np.prod(make_grid(region, advice, crs).shape) <= 5e8


@pytest.mark.parametrize(
    ("spec", "size"), [("Yemen", 0.025), ("Isfahan", 0.02), ("Bahrain", 0.01), ("world", 0.5)]
)
def test_default_resolution(spec, size):
    assert grid_of(spec).transform.a == size


def test_an_aligned_box_gets_no_extra_cells():
    grid = grid_of((42.3, 12.1, 43.7, 12.8), 0.1)
    assert grid.shape == (7, 14) and grid.mask(WHOLE).all()
    assert (grid.transform.c, grid.transform.f) == (42.3, 12.8)
    corner = grid_of(shapely.box(0, 0, 0.6, 0.6) - shapely.box(0.3, 0.3, 1, 1), 0.1)
    assert corner.mask(WHOLE).sum() == 27


@pytest.mark.parametrize("side", [0.01, 1e-9])
def test_a_region_smaller_than_a_cell_gets_that_cell(side):
    with pytest.warns(SolargridWarning, match="one cell"):
        assert grid_of((44, 15, 44 + side, 15 + side), 0.5).mask(WHOLE).tolist() == [[True]]


def overlapped(grid, shape):
    (x, y), half = np.meshgrid(grid.x, grid.y), grid.transform.a / 2
    cells = shapely.box(x - half, y - half, x + half, y + half)
    return shapely.area(shapely.intersection(cells, shape)) / (2 * half) ** 2


@given(st.integers(0, 10**6), st.booleans(), st.integers(1, 9))
def test_the_mask_is_the_cells_that_geos_finds_overlapped_however_tiled(seed, on_lattice, tile):
    points = np.random.default_rng(seed).uniform(-1, 1, (9, 2))
    points = np.round(points * 20) / 20 if on_lattice else points  # vertices on cell corners and centres
    shape = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    grid = make_grid(Region("", shape), 0.1)
    mask, share = np.zeros(grid.shape, bool), overlapped(grid, shape)
    for window in grid.windows(tile):
        mask[window] = grid.mask(window)
    assert np.array_equal(mask, share > 1e-12)
    assert share.sum() * 0.01 == pytest.approx(shape.area)


@pytest.mark.parametrize(
    ("spec", "crs"),
    [
        ("Yemen", 4326),
        ("Yemen", 32638),
        ("Fiji", 4326),
        ("Fiji", 3832),
        ("Svalbard", 3413),
        ("Ghana", 32630),
        ("Tripoli, Libya", 2078),  # a local datum, with several ways to WGS 84
        ("Chile", 32719),
        ("Antarctica", 3031),
    ],
)
def test_every_point_of_the_region_has_a_cell_and_few_others_do(spec, crs):
    grid = grid_of(spec, "10km", crs)
    shape, mask = grid.region.geometry, grid.mask(WHOLE)
    lon, lat = np.random.default_rng(0).uniform(shape.bounds[:2], shape.bounds[2:], (20_000, 2)).T
    inside = shapely.contains_xy(shape, lon, lat)
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lon[inside], lat[inside])
    column, row = np.floor(~grid.transform @ (x, y)).astype(int)
    assert inside.any() and mask[row, column].all()
    lon, lat = grid.lonlat(WHOLE)
    centred = shapely.contains_xy(shape, (lon - shape.bounds[0]) % 360 + shape.bounds[0], lat)
    assert mask[centred].all() and mask.sum() < 2.5 * centred.sum()


@pytest.mark.parametrize(("resolution", "crs"), [(7, None), (4, None), ("500km", "ESRI:54009")])
def test_no_mapped_cell_lies_off_the_globe(resolution, crs):
    grid = grid_of((-180, -90, 180, 90), resolution, crs)
    lat = grid.lonlat(WHOLE)[1][grid.mask(WHOLE)]
    assert 70 < np.abs(lat).max() <= 90


def test_a_pickled_grid_gives_the_same_in_threads():
    grid = grid_of("Yemen", "10km", 32638)
    copy, mask, lat = pickle.loads(pickle.dumps(grid)), grid.mask(WHOLE), grid.lonlat(WHOLE)[1]

    def same(w):
        return np.array_equal(copy.mask(w), mask[w]) and np.array_equal(copy.lonlat(w)[1], lat[w])

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(same, grid.windows(16)))


@pytest.mark.parametrize(("spec", "resolution", "crs"), [("Ibb", "30s", None), ("Fiji", "20km", 3832)])
def test_a_grid_is_recovered_from_its_dataset(spec, resolution, crs):
    grid = grid_of(spec, resolution, crs)
    atlas = atlas_dataset({"ghi_annual": np.zeros(grid.shape)}, grid, None)
    again = Grid.from_dataset(atlas)
    assert (again.transform, again.shape, again.crs) == (grid.transform, grid.shape, grid.crs)
    assert again.region.geometry.covers(grid.region.geometry)
    for rows, columns in [(slice(3, 4), slice(5, 6)), (slice(1, None, 2), slice(0, None, 3))]:
        part = Grid.from_dataset(atlas.isel(y=rows, x=columns))
        assert part.x == pytest.approx(grid.x[columns]) and part.y == pytest.approx(grid.y[rows])
    with pytest.raises(InputError, match="evenly spaced"):
        Grid.from_dataset(atlas.isel(x=[0, 1, 5]))
