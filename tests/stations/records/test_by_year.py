"""The text that holds a station's single years. Stored files rely on its form."""

import base64
import json
import struct
import zlib

import numpy as np
import pytest

import solargrid as sg
from solargrid._stations.records.by_year import ByYear


def test_the_documented_form_is_read_and_written():
    floats = struct.pack("<3f", 4.5, 5.25, 5.0)
    packed = base64.b64encode(zlib.compress(b"".join(floats[byte::4] for byte in range(4)))).decode()
    entry = {
        "ghi": {"years": [[1990, 1991], [1995, 1995]], "values": packed, "suspect": [[1, 1]], "shift": [0.1]}
    }
    record = ByYear.decode([json.dumps(entry), "{}"], 1)
    assert record.years.tolist() == [1990, 1991, 1995]
    np.testing.assert_array_equal(record.sound("ghi")[..., 0], [[4.5, np.nan, 5.0], [np.nan] * 3])
    assert [json.loads(text) for text in record.encode(2)] == [entry, {}]


@pytest.mark.parametrize("text", ["{", "[1]", '{"ghi": {"years": [[1990, 1991]], "values": "AAAA"}}'])
def test_damage_is_named(text):
    with pytest.raises(sg.InputError, match="by_year is damaged"):
        ByYear.decode([text], 12)
