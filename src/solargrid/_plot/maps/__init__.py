"""The parts of a map: its frame, the coloured field, isolines and stations."""
