import json
import pickle

import numpy as np
import pytest

import solargrid as sg
from solargrid._messages import Option, Voice, advice, counted, phrase, serious, warn
from solargrid._messages.common import month_name
from solargrid._messages.stored import restored, stored

REPORT = Voice(advises=False)
NOTICE = serious(
    "suspect",
    counted(
        "One value in {months} is kept{unless}.",
        "{count:,} values in {months} are kept{unless}.",
        np.int64(1200),
        months=[month_name(1), month_name(5)],
        unless=advice(" unless you add {option}", option=Option("--drop-suspect", "drop_suspect=True")),
    ),
    phrase("{name} reads {share:.0%} low.", name="{St. Ives}", share=np.float32(0.25)),
    advice("Check the sensor."),
)


def test_each_reader_gets_their_own_wording():
    facts = "1,200 values in January, May are kept{}. {{St. Ives}} reads 25% low."
    assert NOTICE.worded() == facts.format(" unless you add --drop-suspect") + " Check the sensor."
    assert NOTICE.worded(REPORT) == facts.format("")
    with pytest.warns(sg.SolargridWarning, match="unless you add drop_suspect=True") as caught:
        warn(NOTICE)
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert (warning.kind, warning.severity, warning.values["count"]) == ("suspect", "serious", 1200)
    assert caught[0].filename == __file__


def test_a_notice_survives_storage():
    record = json.loads(json.dumps(stored([NOTICE])))
    (back,) = restored(record["notes"], record["notices"])
    assert record["notes"] == [NOTICE.worded()]
    assert (back.kind, back.worded(), back.worded(REPORT)) == (
        "suspect",
        NOTICE.worded(),
        NOTICE.worded(REPORT),
    )


def test_notes_stored_as_text_alone_keep_their_words_and_their_place():
    notes = [
        "Gaps: some calendar months are missing at Hun.",
        "Hun reads 20% low. It is left out. Check the sensor; if it is right, add --keep-outliers.",
    ]
    gaps, outlier = restored(notes, None)
    assert [gaps.worded(), outlier.worded()] == notes
    assert (gaps.severity, outlier.severity) == ("minor", "serious")
    assert outlier.worded(REPORT) == "Hun reads 20% low. It is left out."


def test_a_plain_text_warning_can_still_be_made():
    assert str(sg.SolargridWarning("mine")) == "mine"
