"""The files that every later release must open."""
