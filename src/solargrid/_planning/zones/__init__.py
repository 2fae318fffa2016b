"""Radiation, usable land and potential per province or polygon."""

from solargrid._planning.zones.ranking import WHOLE_PCT, zones

__all__ = ["WHOLE_PCT", "zones"]
