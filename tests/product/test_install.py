"""The demo from an installed copy: outside the checkout, with an empty Cartopy cache and no network."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
OFFLINE_DEMO = """
import sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "urllib.Request"):
        raise SystemExit(f"The demo tried to use the network: {event}")

sys.addaudithook(refuse)
import solargrid
from solargrid._cli.main import main

print(solargrid.__file__)
main(["demo", "--out", "out", "--resolution", "0.1"])
"""
# Each line that ends in "wrong" must be refused, and no other.
TYPED_PROGRAM = """
from pathlib import Path
import xarray as xr
import solargrid as sg

stations: xr.Dataset = sg.read_stations([Path("a.csv")], decimal=",", period=(1991, 2020))
model = sg.fit(stations, method="idw", background=["a.tif"], dem=Path("dem"))
paths: list[Path] = sg.write_atlas(model.grid("Yemen", "30s"), "out", units="mj")
count: int = model.parameters["stations"]
sg.radiation.monthly_extraterrestrial(15)
sg.fit("a.csv", methd="idw")  # wrong
sg.fit("a.csv", method="splines")  # wrong
sg.validate("a.csv", cloud_unit="eighths")  # wrong
sg.read_stations("a.csv", shet="x")  # wrong
sg.write_atlas(model.grid(), "out", units="btu")  # wrong
sg.fitt("a.csv")  # wrong
text: str = model.predict([15], [44])  # wrong
"""


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), "--quiet", "--no-deps"], check=True)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_from_an_installed_copy(tmp_path, source):
    if source == "wheel":
        pip("wheel", ROOT, "--wheel-dir", tmp_path)
        (package,) = tmp_path.glob("*.whl")
        assert package.stat().st_size < 15e6
    elif shutil.which("git") and (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("needs git and a clone")
    pip("install", package, "--target", tmp_path / "site")
    cache = tmp_path / "cache"
    env = os.environ | {
        "PYTHONPATH": str(tmp_path / "site"),
        "XDG_DATA_HOME": str(cache),
        "CARTOPY_DATA_DIR": str(cache),
    }
    output = subprocess.check_output([sys.executable, "-c", OFFLINE_DEMO], cwd=tmp_path, env=env, text=True)
    assert output.startswith(str(tmp_path / "site"))
    assert {"report.html", "ghi_annual.png", "ghi_monthly.tif"} <= {
        path.name for path in (tmp_path / "out").iterdir()
    }
    assert not list(cache.rglob("*.*"))
    if source == "wheel":
        assert_types_are_visible(tmp_path, env)


def assert_types_are_visible(folder, env):
    pytest.importorskip("mypy")
    (folder / "program.py").write_text(TYPED_PROGRAM)
    found = subprocess.run(
        [sys.executable, "-m", "mypy", "program.py"], cwd=folder, env=env, capture_output=True, text=True
    ).stdout
    wrong = {n for n, line in enumerate(TYPED_PROGRAM.splitlines(), 1) if line.endswith("wrong")}
    assert set(map(int, re.findall(r"program.py:(\d+): error", found))) == wrong, found
