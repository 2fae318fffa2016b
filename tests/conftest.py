import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from solargrid._cli.main import cli

ROOT = Path(__file__).parents[1]
# Tests run in parallel, where idle BLAS threads would spin and starve each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Path of a measured data file that cannot ship; skips the test where it is absent."""

    def find(name):
        path = ROOT.parent / "shared" / "data" / name
        if not path.exists():
            pytest.skip(f"needs ../shared/data/{name}, which cannot be redistributed")
        return path

    return find


@pytest.fixture(scope="session")
def tables():
    """The folder of the papers' tables."""
    return ROOT / "data" / "tables"


@pytest.fixture(scope="session")
def run():
    """Run the command line in this process; the result has exit_code, stdout and stderr."""
    return lambda *args: CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False)
