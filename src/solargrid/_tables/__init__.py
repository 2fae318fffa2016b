"""One reading layer for station tables, site lists, cloud nodes and hourly records.

A table passes through four stages:

1. ``sources`` opens it (``delimited``, ``workbook``, ``frames``, ``netcdf``, ``wmo``, ``epw``), and
   ``layout`` finds its ``header_rows`` and data. The result is raw ``cells``.
2. ``reshape`` makes it long (``summaries``, ``across``, ``titles``); ``results`` takes out modelled values;
   ``headers`` and ``meanings`` say what each column is; ``parts`` parses the cells (``numbers``,
   ``coordinates``, ``angles``).
3. ``periods`` and ``dates`` find each row's time; ``measures`` and ``convert`` its values in our units;
   ``identity`` and ``places`` its station.
4. ``stations``, ``points`` and ``hourly`` assemble a ``Table``.
"""

from solargrid._tables.hourly import read_hourly
from solargrid._tables.named import read_named
from solargrid._tables.options import Reading, TableOptions
from solargrid._tables.points import read_cloud_nodes, read_sites
from solargrid._tables.stations import read_station_table
from solargrid._tables.table import Table
from solargrid._tables.text import listing

__all__ = [
    "Reading",
    "Table",
    "TableOptions",
    "listing",
    "read_cloud_nodes",
    "read_hourly",
    "read_named",
    "read_sites",
    "read_station_table",
]
