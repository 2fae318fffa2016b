from solargrid._tables.common.context import Context as Account  # noqa: F401
