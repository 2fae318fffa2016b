"""Stage 6: from a `Part` to rows with a station, a place and a time, in the library's units."""
