"""The pictures in the formats that journals ask for."""

import base64
import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from fontTools.ttLib import TTFont

import solargrid as sg


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdffonts"), reason="needs Poppler")
def test_pdf_has_real_text_in_an_embedded_font(make_atlas, tmp_path):
    sg.write_atlas(make_atlas(monthly=False), tmp_path, plot_format="pdf")
    assert not list(tmp_path.glob("*.png"))
    assert "data:image/png" in (tmp_path / "report.html").read_text("utf-8")

    def poppler(tool, *options):
        return subprocess.check_output([tool, tmp_path / "ghi_annual.pdf", *options], encoding="utf-8")

    fonts = poppler("pdffonts").splitlines()[2:]
    assert fonts
    assert all(re.search(r"CID TrueType +Identity-H +yes", line) for line in fonts)
    assert "Annual mean global horizontal irradiation" in poppler("pdftotext", "-")
    assert (tmp_path / "ghi_annual.pdf").stat().st_size < 1_000_000


@pytest.mark.slow
def test_svg_has_real_text_and_carries_its_letters(make_atlas, tmp_path):
    sg.write_atlas(make_atlas(monthly=False), tmp_path, plot_format="svg", language="fa")
    root = ElementTree.parse(tmp_path / "ghi_annual.svg").getroot()
    text = "".join(element.text for element in root.iterfind(".//{*}text"))
    (packed,) = re.findall(r"font/woff;base64,([^)]+)", root.find(".//{*}style").text)
    letters = TTFont(io.BytesIO(base64.b64decode(packed))).getBestCmap()
    assert "صنعاء" in text
    assert "<b>x</b>" in text
    assert {ord(letter) for letter in text if letter.isalnum()} <= letters.keys()
    assert len(root.findall(".//{*}image")) <= 2  # the colours and their bar; all else is drawn


def test_another_format_is_refused_before_anything_is_written(atlas, tmp_path):
    with pytest.raises(sg.InputError, match="png, pdf or svg"):
        sg.write_atlas(atlas, tmp_path / "out", plot_format="jpg")
    assert not list(tmp_path.iterdir())
