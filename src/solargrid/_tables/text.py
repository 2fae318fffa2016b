from solargrid._tables.words.text import listing  # noqa: F401
