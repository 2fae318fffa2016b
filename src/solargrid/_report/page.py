"""``report.html``: one page that needs no other file and no connection."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from solargrid._messages import Voice
from solargrid._report import sentences, tables
from solargrid._report.facts import atlas_facts
from solargrid._report.ranking import rank_areas
from solargrid._stations.normals.check import check

if TYPE_CHECKING:
    import xarray as xr

    from solargrid._atlas.dataset import Context
    from solargrid._regions.region import Region
    from solargrid._units import Unit


def report_page(
    overview: xr.Dataset,
    *,
    extremes: tuple[float, float],
    region: Region,
    context: Context | None,
    record: Mapping[str, Any],
    pictures: Mapping[str, Path],
    unit: Unit,
) -> str:
    """``record`` is that of ``run.json``; ``extremes`` are the annual map's, at full resolution."""
    facts = atlas_facts(overview)
    kind, ranked = rank_areas(overview, region)
    notes, voice = context.notes if context else (), Voice(advises=False)
    problems, remarks = ([n.worded(voice) for n in notes if n.severity == s] for s in ("serious", "minor"))
    method = record["options"].get("method", "")
    content: dict[str, Any] = {
        "title": f"Solar radiation atlas: {sentences.capitalised(region.name)}".rstrip(": "),
        "summary": sentences.summary(facts, extremes, ranked, context, unit),
        "problems": problems,
        "remarks": remarks,
        "method": method,
        "seasons": sentences.seasons(facts, unit),
        "months": tables.month_table(facts, unit),
        "ranking": tables.ranking_table(ranked, kind, unit),
        "scores": tables.score_table(record["cross_validation"], method),
        "grid": sentences.grid(record["grid"], overview),
        "credits": sentences.credits(context),
    }
    if context:
        findings = check(context.stations)
        content["stations"] = tables.station_table(context.stations, findings, unit)
        content["findings"] = tables.finding_table(context.stations, findings)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."), autoescape=True, trim_blocks=True
    )
    encoded = {stem: base64.b64encode(path.read_bytes()).decode() for stem, path in pictures.items()}
    template = environment.get_template("report.html.jinja")
    return template.render(content, record=record, pictures=encoded, unit=unit.label)
