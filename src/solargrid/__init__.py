"""Solar radiation maps, with error bars, from a few weather stations.

The names in ``__all__``, and those of ``solargrid.radiation``, are the public interface.
"""

from importlib import import_module
from typing import Any

from solargrid._errors import InputError, OutputError, SolargridError, SolargridWarning
from solargrid._version import __version__

# Loaded on first use, so that `import solargrid` and `solargrid --help` are instant.
_HOMES = {
    "read_stations": "_stations.normals.read",
    "check": "_stations.normals.check",
    "estimate": "_stations.models.estimate",
    "calibrate": "_stations.calibration.calibrate",
    "compare": "_stations.models.compare",
    "plot_calibration": "_plot.calibration",
    "plot_comparison": "_plot.comparison",
    "fit": "_atlas.fit",
    "Model": "_atlas.model",
    "validate": "_atlas.validation.validate",
    "plot_validation": "_plot.validation",
    "write_atlas": "_output.write",
    "read_atlas": "_output.read",
    "zones": "_planning.zones",
    "sites": "_planning.sites",
    "exceedance": "_planning.exceedance",
    "layers": "_planning.layers",
    "tmy": "_tmy.build",
    "write_tmy": "_tmy.write",
}
__all__ = ["InputError", "OutputError", "SolargridError", "SolargridWarning", "__version__"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name == "radiation":
        return import_module("solargrid.radiation")
    if name in _HOMES:
        return getattr(import_module(f"solargrid.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'solargrid' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "radiation"])
