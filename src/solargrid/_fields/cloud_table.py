"""Read a table of cloud nodes, whose scale may be given by --cloud-unit."""

import re
from typing import Any

from solargrid._errors import InputError
from solargrid._tables import Table, TableOptions, cloud_header, read_cloud_nodes

CHOICES = "--cloud-unit fraction, percent, okta or tenths"
# The sentence in which a message first recommends an option, and all that follows.
_ADVICE = re.compile(r"(?<=[.?] )[^.?]*--[a-z].*", re.DOTALL)


def read_cloud_table(source: Any, scale: str | None) -> Table:
    """Rows of lat, lon, month and cloud as a fraction."""
    try:
        if scale is None:
            return read_cloud_nodes(source)
        return read_cloud_nodes(source, TableOptions(columns={cloud_header(source): f"cloud_{scale}"}))
    except InputError as error:
        # Options such as --column describe the station table, and would not help here.
        remedy = (
            "A cloud table needs the columns lat, lon, month and cloud_tenths (or cloud_okta, cloud_pct, "
            f"cloud_fraction). Correct the file, or give its scale with {CHOICES}."
        )
        raise InputError(_ADVICE.sub(remedy, str(error))) from None
