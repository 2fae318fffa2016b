from ..output.conftest import atlas, make_atlas, truth  # noqa: F401
