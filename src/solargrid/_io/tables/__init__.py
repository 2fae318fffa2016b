"""One reading layer for station tables, site lists, cloud nodes and hourly records."""

from solargrid._io.tables.options import TableOptions
from solargrid._io.tables.readers import read_cloud_nodes, read_hourly, read_sites, read_station_table
from solargrid._io.tables.table import Table

__all__ = ["Table", "TableOptions", "read_cloud_nodes", "read_hourly", "read_sites", "read_station_table"]
