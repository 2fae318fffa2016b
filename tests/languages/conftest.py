from ..output.conftest import atlas, make_atlas  # noqa: F401
