"""File formats. Nothing else parses or writes users' files."""
