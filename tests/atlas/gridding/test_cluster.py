"""A real scheduler and two worker processes on loopback."""

import signal
import subprocess
import sys

import numpy as np
import pytest
import rioxarray
import xarray as xr

import solargrid as sg
from solargrid._atlas.gridding import cluster as through_dask
from solargrid._atlas.gridding.cluster import connected
from solargrid._atlas.model import map_grid

distributed = pytest.importorskip("distributed")
BOX = (-8, 20, -2, 25)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "processes": True}
    with distributed.LocalCluster(n_workers=0, **options) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--death-timeout", "30"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            scheduler.wait_for_workers(2, timeout=120)
            yield address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_the_command_gives_the_local_result_and_a_killed_worker_changes_nothing(
    cluster, scattered, raster, run, tmp_path
):
    address, workers = cluster
    stations, dem = tmp_path / "stations.csv", tmp_path / "dem.tif"
    scattered(12).to_csv(stations, index=False)
    hills = raster(lambda lat, lon: 400 + 300 * np.sin(9 * lat) * np.sin(9 * lon)).rename(lat="y", lon="x")
    hills.rio.write_crs(4326).rio.to_raster(dem)

    options = ["--region", "-8,20,-2,25", "--resolution", 0.05, "--dem", dem, "--no-plots"]
    for name, more in (("local", []), ("remote", ["--scheduler", address])):
        assert run("map", stations, *options, "--out", tmp_path / name, *more).exit_code == 0
    with (
        rioxarray.open_rasterio(tmp_path / "local/ghi_monthly.tif") as local,
        rioxarray.open_rasterio(tmp_path / "remote/ghi_monthly.tif") as remote,
    ):
        xr.testing.assert_equal(local, remote)

    model, strip = sg.fit(stations, dem=dem), (-8, 22, -2, 22.05)
    expected, seen = model.grid(strip, 0.001), 0
    grid = map_grid(model._used, strip, 0.001, None)
    with connected(address) as client:
        for window, values in model._tiles(grid, "solargrid", {}, client).compute():
            if (seen := seen + 1) == 2:
                workers[0].kill()
            for name, array in values.items():
                np.testing.assert_array_equal(array, expected[name][..., window[0], window[1]])
        assert seen == 12
        assert len(client.nthreads()) == 1

        lazy, expected = model.grid(BOX, 0.05, chunks=50), model.grid(BOX, 0.05)
        dem.unlink()  # workers need none of the user's files
        xr.testing.assert_allclose(lazy.compute(scheduler=client), expected, rtol=1e-6)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_without_workers_the_map_says_so_and_gives_up(cluster, scattered, run, tmp_path, monkeypatch):
    """First they freeze and come back, as after a cut cable. Then they die."""
    address, workers = cluster
    scattered(12).to_csv(stations := tmp_path / "stations.csv", index=False)
    words = ["map", stations, "--region", "-8,20,-2,25", "--resolution", 0.25, "--no-plots", "--overwrite"]
    words += ["--out", tmp_path / "out", "--scheduler", address]
    check, warn = through_dask._check_workers, through_dask.warn

    def send(number):
        for worker in workers:
            worker.send_signal(number)

    for name, value in {"_LOOK_EVERY": 0.1, "_SILENCE": 1}.items():
        monkeypatch.setattr(through_dask, name, value)
    monkeypatch.setattr(through_dask, "_check_workers", lambda *given: (check(*given), send(signal.SIGSTOP)))
    monkeypatch.setattr(through_dask, "warn", lambda notice: (warn(notice), send(signal.SIGCONT)))
    result = run(*words)
    assert result.exit_code == 0
    assert "No worker of the Dask cluster answers. Waiting 60 s" in result.stderr

    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    monkeypatch.setattr(through_dask, "_check_workers", lambda *given: (check(*given), send(signal.SIGKILL)))
    monkeypatch.setattr(through_dask, "_PATIENCE", 0.5)
    result = run(*words, "--units", "mj")
    assert result.exit_code == 2
    assert "has answered for 0.5 s, so the map is given up" in result.stderr
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


def test_an_address_that_makes_no_sense_is_a_plain_error(run, tables, tmp_path):
    result = run(
        "map", tables / "yemen_stations.csv", "--out", tmp_path / "out", "--scheduler", "nonsense://x"
    )
    assert result.exit_code == 2
    assert "No Dask scheduler answers" in result.stderr
    assert not (tmp_path / "out").exists()
