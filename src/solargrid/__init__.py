"""Solar radiation maps, with error bars, from a few weather stations.

The names in ``__all__``, and those of ``solargrid.radiation``, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from solargrid._errors import InputError, OutputError, SolargridError
from solargrid._messages import SolargridWarning
from solargrid._version import __version__

if TYPE_CHECKING:
    from solargrid import radiation as radiation
    from solargrid._atlas.fit import fit
    from solargrid._atlas.model import Model
    from solargrid._atlas.validation.validate import validate
    from solargrid._output.read import read_atlas
    from solargrid._output.write import write_atlas
    from solargrid._planning.exceedance import exceedance
    from solargrid._planning.layers import layers
    from solargrid._planning.sites import sites
    from solargrid._planning.zones import zones
    from solargrid._plot.atlas import plot_atlas
    from solargrid._plot.calibration import plot_calibration
    from solargrid._plot.comparison import plot_comparison
    from solargrid._plot.horizon import plot_horizon
    from solargrid._plot.validation import plot_validation
    from solargrid._plot.zones import plot_zones
    from solargrid._stations.calibration.calibrate import calibrate
    from solargrid._stations.models.compare import compare
    from solargrid._stations.models.estimate import estimate
    from solargrid._stations.normals.check import check
    from solargrid._stations.normals.read import read_stations
    from solargrid._tmy.build import tmy
    from solargrid._tmy.write import write_tmy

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
    "plot_atlas": "_plot.atlas",
    "plot_zones": "_plot.zones",
    "plot_horizon": "_plot.horizon",
    "write_atlas": "_output.write",
    "read_atlas": "_output.read",
    "zones": "_planning.zones",
    "sites": "_planning.sites",
    "exceedance": "_planning.exceedance",
    "layers": "_planning.layers",
    "tmy": "_tmy.build",
    "write_tmy": "_tmy.write",
}
__all__ = [
    "InputError",
    "Model",
    "OutputError",
    "SolargridError",
    "SolargridWarning",
    "__version__",
    "calibrate",
    "check",
    "compare",
    "estimate",
    "exceedance",
    "fit",
    "layers",
    "plot_atlas",
    "plot_calibration",
    "plot_comparison",
    "plot_horizon",
    "plot_validation",
    "plot_zones",
    "read_atlas",
    "read_stations",
    "sites",
    "tmy",
    "validate",
    "write_atlas",
    "write_tmy",
    "zones",
]

if not TYPE_CHECKING:  # a type checker would take every misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name == "radiation":
            return import_module("solargrid.radiation")
        if name in _HOMES:
            return getattr(import_module(f"solargrid.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'solargrid' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "radiation"])
