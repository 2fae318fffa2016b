"""``report.html``: one page that needs no other file and no connection."""

from __future__ import annotations

import base64
from collections.abc import Mapping

import jinja2

from solargrid._messages import Phrase, phrase
from solargrid._plot.maps.quantities import unit_name
from solargrid._report import sentences, tables
from solargrid._report.explorer import explorer_data
from solargrid._report.facts import Subject, atlas_facts
from solargrid._report.ranking import rank_areas
from solargrid._stations.normals.check import check


def report_page(subject: Subject, pictures: Mapping[str, bytes]) -> str:
    """``pictures`` are PNG files, by stem."""
    words, context, stations = subject.words, subject.context, subject.stations
    facts, ranking = atlas_facts(subject.overview), rank_areas(subject)
    problems, remarks = (
        [text for note in subject.notes if note.severity == severity and (text := note.worded(words))]
        for severity in ("serious", "minor")
    )
    content: dict[str, object] = {
        "title": sentences.title(subject.region, words),
        "basis": sentences.basis(subject),
        "figures": sentences.key_figures(subject, facts, ranking),
        "summary": sentences.summary(subject, facts, ranking),
        "problems": problems,
        "remarks": remarks,
        "method": subject.method,
        "seasons": sentences.seasons(facts, subject.unit),
        "months": tables.month_table(subject, facts),
        "electricity": sentences.electricity(subject, facts),
        "ranking": tables.ranking_table(subject, ranking),
        "ranks_countries": ranking is not None and ranking.of_countries,
        "scores": tables.score_table(subject),
        "truth": sentences.truth(subject),
        "grid": sentences.grid(subject),
        "description": sentences.description(context),
        "credits": sentences.credits(subject),
        "explorer": explorer_data(subject, facts, ranking),
    }
    if stations is not None:
        findings = check(stations)
        content["stations"] = tables.station_table(subject, stations, findings)
        content["findings"] = tables.finding_table(subject, stations, findings)

    def worded(value: object) -> object:
        if isinstance(value, list):
            return " ".join(map(words.say, value))
        return words.say(value) if isinstance(value, Phrase) else value

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "web"), autoescape=True, trim_blocks=True, finalize=worded
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.get_template("report.html.jinja").render(
        content,
        phrase=phrase,
        words=words,
        record=subject.record,
        has_record=context is not None,
        pictures={stem: base64.b64encode(png).decode() for stem, png in pictures.items()},
        unit=unit_name(subject.unit.label),
    )
