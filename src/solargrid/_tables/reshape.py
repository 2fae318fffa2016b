from solargrid._tables.layout.titles import VALUES  # noqa: F401
