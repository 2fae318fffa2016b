"""One reading layer for station tables, site lists, cloud nodes and hourly records.

The rest of solargrid imports from here alone. A table passes through six stages, a folder each:

1. ``files``: a path or a DataFrame becomes `Sheet`s of raw cells.
2. ``publishers``: a known download is recognised, and described to the other stages.
3. ``layout``: header and data are found, and made into long `Block`s.
4. ``columns``: one column is chosen for each variable.
5. ``values``: its cells are parsed, which gives a `Part`. ``stages.py`` runs all this.
6. ``records``: each row gets its station, place and time, and the library's units.

``stations``, ``hourly``, ``points`` and ``named`` then assemble a `Table`. All stages draw on ``common``
(what they hand to each other) and ``words`` (what headers, units and month names mean).
"""

from solargrid._tables.common.options import Reading, TableOptions
from solargrid._tables.common.table import Table
from solargrid._tables.hourly import read_hourly
from solargrid._tables.named import read_named
from solargrid._tables.points import (
    cloud_header,
    is_grid_table,
    read_cloud_nodes,
    read_grid_nodes,
    read_sites,
)
from solargrid._tables.records.clock import wall_clock_offsets, zone_offsets
from solargrid._tables.stations import read_station_table
from solargrid._tables.words.meanings import zone_named
from solargrid._tables.words.text import column_option, listing
from solargrid._tables.words.units import FACTORS

__all__ = [
    "FACTORS",
    "Reading",
    "Table",
    "TableOptions",
    "cloud_header",
    "column_option",
    "is_grid_table",
    "listing",
    "read_cloud_nodes",
    "read_grid_nodes",
    "read_hourly",
    "read_named",
    "read_sites",
    "read_station_table",
    "wall_clock_offsets",
    "zone_named",
    "zone_offsets",
]
