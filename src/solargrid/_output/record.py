"""What ``run.json`` holds: enough to repeat the run, and to restore the atlas's Context."""

from __future__ import annotations

import json
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from solargrid._atlas.dataset import FORMAT_VERSION, Context, Tiles
from solargrid._io.stored.run_file import checksum
from solargrid._messages.phrases import to_json
from solargrid._messages.stored import phrases, restored, stored
from solargrid._version import __version__

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._regions.region import Region


@dataclass(frozen=True)
class StoredContext(Context):
    """A Context read back from a folder. Its inputs may be gone, but their checksums are known."""

    checksums: tuple[Mapping[str, str], ...] = ()


def input_checksums(context: Context | None) -> list[dict[str, str]]:
    if context is None:
        return []
    # The station tables' checksums date from when they were read, so those come first.
    known = [*json.loads(context.stations.attrs.get("inputs", "[]")), *getattr(context, "checksums", ())]
    tables = [item["name"] for item in known]
    for path in dict.fromkeys(context.inputs):
        if path.name in tables:
            tables.remove(path.name)
        elif path.is_file():
            known.append({"name": path.name, "sha256": checksum(path)})
    return list({(item["name"], item["sha256"]): dict(item) for item in known}.values())


def run_record(
    tiles: Tiles, region: Region, options: Mapping[str, Any], scores: pd.DataFrame | None
) -> dict[str, Any]:
    """Holds no time stamp, so that a repeated run gives the same file."""
    context, grid = tiles.context, tiles.grid
    return {
        "format_version": FORMAT_VERSION,
        "solargrid_version": __version__,
        "options": {**(context.options if context else {}), **options},
        "inputs": input_checksums(context),
        "region": {"name": region.name, "bounds": region.bounds},
        "grid": {"crs": grid.crs.to_string(), "shape": grid.shape, "transform": tuple(grid.transform)[:6]},
        "description": context.description if context else "",
        "sentences": to_json(context.sentences if context else ()),
        "parameters": context.parameters if context else {},
        **stored(context.notes if context else ()),
        "cross_validation": None if scores is None else _scores_record(scores),
    }


def _scores_record(scores: pd.DataFrame) -> dict[str, object]:
    about = {key: scores.attrs.get(key, "") for key in ("truth", "kind")}
    return {
        **about,
        "sentences": to_json(scores.attrs.get("sentences", ())),
        "scores": scores.to_dict("records"),
    }


def stored_context(record: Mapping[str, Any], stations: xr.Dataset, region: Region) -> StoredContext:
    scores = None
    if kept := record.get("cross_validation"):
        scores = pd.DataFrame(kept["scores"])
        scores.attrs = {key: kept.get(key, "") for key in ("truth", "kind")}
        scores.attrs["sentences"] = tuple(phrases(kept.get("sentences")))
    return StoredContext(
        stations,
        region,
        description=record.get("description", ""),
        sentences=tuple(phrases(record.get("sentences"))),
        parameters=record.get("parameters", {}),
        options=record.get("options", {}),
        notes=tuple(restored(record.get("notes", ()), record.get("notices"))),
        cross_validation=partial(copy, scores),  # a lambda could not be pickled with the atlas
        checksums=tuple(record.get("inputs", ())),
    )
