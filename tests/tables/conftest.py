import itertools
from pathlib import Path

import pytest

from solargrid import InputError
from solargrid._tables import TableOptions, read_station_table
from solargrid._units import MONTH_NAMES

SUNSHINE = [6.6, 7.7, 8.2, 8.4, 10.1, 11.6, 11.3, 11.1, 10.4, 9.2, 7.4, 6.4]


@pytest.fixture(scope="session")
def inputs():
    return Path(__file__).parents[1] / "inputs"


@pytest.fixture(scope="session")
def sunshine():
    """The hours per day that ``year`` and ``across`` write."""
    return SUNSHINE


@pytest.fixture(scope="session")
def year():
    """Twelve lines from a template, with {m} the month, {name} its name and {s} its sunshine."""
    months = list(enumerate(zip(MONTH_NAMES, SUNSHINE, strict=True), 1))
    return lambda template: "".join(template.format(m=m, name=name, s=s) + "\n" for m, (name, s) in months)


@pytest.fixture(scope="session")
def across():
    """Fill {months} with Jan to Dec, and {s} with their sunshine."""
    months = ",".join(name[:3] for name in MONTH_NAMES)
    return lambda template: template.format(months=months, s=",".join(map(str, SUNSHINE)))


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    """Write text or bytes to a new file, and give its path. Anything else is passed through."""
    root, count = tmp_path_factory.mktemp("tables"), itertools.count()

    def write(content, name="table.csv"):
        if not isinstance(content, str | bytes):
            return content
        path = root / str(next(count)) / name
        path.parent.mkdir()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def read(save):
    """The frame of a station table. ``at`` is its --coordinates."""
    return lambda source, at=None, **options: (
        read_station_table(save(source), TableOptions(**options), coordinates=at).frame
    )


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which a station table is refused."""

    def message(*args, **options):
        with pytest.raises(InputError) as caught:
            read(*args, **options)
        return str(caught.value)

    return message
