"""Which files an atlas folder holds, and whether they may be written."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from solargrid._errors import InputError
from solargrid._io.safe_writing.atomic import check_target
from solargrid._io.stored.run_file import read_run_file

ATLAS, STATIONS, REGION, ISOLINES, RUN, REPORT = (
    "atlas.nc", "stations.nc", "region.gpkg", "isolines.gpkg", "run.json", "report.html",
)  # fmt: skip
_RASTERS = ("ghi_annual", "ghi_annual_stderr", "ghi_annual_total", "ghi_monthly", "ghi_monthly_stderr")
_DATA = (RUN, ATLAS, STATIONS, REGION, ISOLINES, *(f"{stem}.tif" for stem in _RASTERS))
_PICTURES = (REPORT, "ghi_annual.png", "ghi_annual_stderr.png", "ghi_monthly.png")


def check_folder(
    folder: str | os.PathLike[str], *, overwrite: bool, inputs: Iterable[Any] = (), plots: bool = True
) -> None:
    """Refuse now, before any long work, what would be refused once the files are ready."""
    inputs = tuple(inputs)
    for name in _DATA + _PICTURES * plots:
        check_target(Path(folder, name), overwrite=True, inputs=inputs)
    for name in _DATA + _PICTURES * plots:
        check_target(Path(folder, name), overwrite=overwrite)


def earlier_files(folder: Path, newest_version: int) -> list[str]:
    """What the earlier run says it wrote. Left behind, they would pass for results of this one."""
    try:
        listed = read_run_file(folder / RUN, newest_version).get("files")
    except InputError:
        return []
    names = [name for name in listed if isinstance(name, str)] if isinstance(listed, list) else []
    names = [name for name in names if name and Path(name).name == name]
    # GIS programs cache a raster's statistics beside it, and would show the old ones.
    return names + [f"{name}.aux.xml" for name in names if name.endswith((".tif", ".nc"))]
