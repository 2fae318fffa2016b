from solargrid._tables.stages import read_parts  # noqa: F401
