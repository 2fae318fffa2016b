"""Where the data files that ship with solargrid are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def bundled(name: str) -> Path:
    """Path of a file under ``data/``, such as ``tables/yemen_stations.csv``."""
    installed = _PACKAGE / "_data"
    # A wheel carries data/ inside the package; a checkout keeps it at the top.
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "data") / name
