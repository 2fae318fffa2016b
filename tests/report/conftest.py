from ..output.conftest import atlas, make_atlas, truth, without_stations  # noqa: F401
