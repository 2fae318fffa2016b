"""Which files an atlas folder holds, and whether they may be written. It is always one run's."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from solargrid._atlas.dataset import FORMAT_VERSION
from solargrid._errors import InputError
from solargrid._io.safe_writing.atomic import check_target, replacing_folder
from solargrid._io.stored.run_file import read_run_file
from solargrid._messages import advice, phrase, serious, warn
from solargrid._types import FilePath

ATLAS, STATIONS, REGION, ISOLINES, RUN, REPORT = (
    "atlas.nc", "stations.nc", "region.gpkg", "isolines.gpkg", "run.json", "report.html",
)  # fmt: skip
STATION_POINTS, PROJECT = "stations.gpkg", "atlas.qgs"
_DATA = (RUN, ATLAS, STATIONS, REGION, ISOLINES, STATION_POINTS, PROJECT)
_RASTERS = ("ghi_annual", "ghi_annual_stderr", "ghi_annual_total", "ghi_monthly", "ghi_monthly_stderr")
_PICTURES = ("ghi_annual", "ghi_annual_stderr", "ghi_monthly")
_LAYER = re.compile(r"[a-z][a-z0-9_.-]*\.tif")


def check_folder(
    folder: FilePath,
    *,
    overwrite: bool,
    inputs: Iterable[object] = (),
    plots: bool = True,
    plot_format: str = "png",
    rasters: Iterable[str] = (),
) -> None:
    """Refuse now, before any long work, what would be refused once the files are ready.

    ``rasters`` are the stems of the further layers' files.
    """
    inputs = tuple(inputs)
    names = [*_DATA, *(f"{stem}.tif" for stem in (*_RASTERS, *rasters))]
    if plots:
        names += [REPORT, *(f"{stem}.{plot_format}" for stem in _PICTURES)]
    for name in names:
        check_target(Path(folder, name), overwrite=True, inputs=inputs)
    for name in names:
        check_target(Path(folder, name), overwrite=overwrite)


@contextmanager
def replacing_atlas(folder: Path, *, overwrite: bool, inputs: Iterable[object] = ()) -> Iterator[Path]:
    """Yield an empty folder whose files take the place of the run that is in ``folder`` by then."""
    unlisted: list[str] = []

    def stale() -> list[str]:
        listed = earlier_files(folder)
        if not listed and (folder / ATLAS).exists():
            unlisted.extend(name for name in _styled_rasters(folder) if not (staging / name).exists())
        return listed

    with replacing_folder(folder, overwrite=overwrite, inputs=inputs, stale=stale) as staging:
        yield staging
    if unlisted:  # never deleted on a guess
        left = phrase(
            "The earlier run's list of files was lost, so these are still in {folder}, though they are not "
            "of this run: {files}.",
            folder=str(folder),
            files=list(unlisted),
        )
        warn(serious("files-left", left, advice("Delete those that are not your own.")))


def earlier_files(folder: Path, newest_version: int = FORMAT_VERSION) -> list[str]:
    """What the earlier run says it wrote. Left behind, they would pass for results of this one."""
    try:
        listed = read_run_file(folder / RUN, newest_version).get("files")
    except InputError:
        return []
    names = [name for name in listed if isinstance(name, str)] if isinstance(listed, list) else []
    return [name for name in names if name and Path(name).name == name]


def _styled_rasters(folder: Path) -> list[str]:
    rasters = (file for file in sorted(folder.iterdir()) if _LAYER.fullmatch(file.name))
    return [file.name for file in rasters if file.with_suffix(".qml").exists()]
