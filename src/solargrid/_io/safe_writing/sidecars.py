"""Files that other programs keep beside ours, and that would go on describing the one we replace."""

import re
from collections.abc import Iterable
from pathlib import Path

# After a raster's name: statistics, overviews, masks, attribute tables, and those of each of these in turn.
_OF_RASTERS = re.compile(
    r"(.+?\.(?:tiff?|nc|png))(?:\.aux\.xml|\.aux|(?:_\d+)?\.ovr|\.msk|\.vat\.(?:dbf|cpg))+"
)
# SQLite would play an old journal into the new GeoPackage.
_OF_GEOPACKAGES = re.compile(r"(.+\.gpkg)(?:-wal|-shm|-journal|\.aux\.xml)")
_ERDAS = b"EHFA_HEADER_TAG"


def sidecars(folder: Path, names: Iterable[str]) -> list[str]:
    """Those in ``folder`` that belong to any of the named files, which need not exist."""
    owners = {name for name in names if name.lower().endswith((".tif", ".tiff", ".nc", ".png", ".gpkg"))}
    if not owners or not folder.is_dir():
        return []
    return sorted(file.name for file in folder.iterdir() if _belongs(file, owners) and file.is_file())


def _belongs(file: Path, owners: set[str]) -> bool:
    name = file.name.lower()
    if found := _OF_RASTERS.fullmatch(name) or _OF_GEOPACKAGES.fullmatch(name):
        return file.name[: len(found[1])] in owners
    # ERDAS overviews replace the extension, so only their content tells them from, say, LaTeX's files.
    alike = [owner for owner in owners if Path(owner).stem == file.stem]
    if not (alike and name.endswith((".aux", ".rrd")) and file.is_file()):
        return False
    with file.open("rb") as stream:
        head = stream.read(2**20)
    return head.startswith(_ERDAS) and any(owner.encode() in head for owner in alike)
