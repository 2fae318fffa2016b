import html
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import solargrid as sg


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.source, self.tags, self.links, self.text = (
            (folder / "report.html").read_text("utf-8"),
            set(),
            [],
            "",
        )
        self.feed(self.source)
        self.rows = [
            [html.unescape(re.sub("<.*?>", "", cell)) for cell in re.findall("<td.*?</td>", row)]
            for row in re.findall("<tr>.*?</tr>", self.source, re.S)
        ]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data * (self.lasttag not in ("script", "style"))


@pytest.fixture(scope="module")
def folder(atlas, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    sg.write_atlas(atlas, folder, units="mj")
    return folder


def test_the_page_stands_alone(folder):
    page = Page(folder)
    assert [link[:22] for link in page.links] == ["data:,", "#cautions", *["data:image/png;base64,"] * 3]
    assert "url(" not in page.source


def test_users_text_stays_text(folder):
    page = Page(folder)
    assert all(text in page.text for text in ("<b>x</b>", "$a_1$", "صنعاء", "A <i>grave</i> problem."))
    assert not page.tags & {"b", "i"}
    assert page.text.index("grave") < page.text.index("Monthly maps")


def test_the_figures_are_those_of_the_maps(atlas, folder):
    page, annual = Page(folder), 3.6 * atlas["ghi_annual"]
    means = 3.6 * atlas.weighted(np.cos(np.radians(atlas["y"]))).mean(["y", "x"])
    assert f"receives {means['ghi_annual']:.2f} MJ/m²/day" in page.text
    assert f"from {annual.min():.2f} to {annual.max():.2f}" in page.text
    assert f"about {means['ghi_annual_stderr']:.2f} MJ/m²/day, or 5.0 %" in page.text
    assert ["June", f"{means['ghi'].sel(month=6):.2f}"] in [row[:2] for row in page.rows]
    ranking = [row[1:3] for row in page.rows if len(row) == 6]
    zones = sg.zones(atlas, units="mj")
    assert ranking == [[row.name, f"{row.ghi_mean_mj_m2_day:.2f}"] for row in zones.itertuples()]


def test_a_station_shows_what_was_left_out(folder):
    row = next(row for row in Page(folder).rows if len(row) == 7 and row[0].startswith("<b>x</b>"))
    assert row[2:4] == ["From sunshine (Ångström-Prescott): 11 of 12 months", "1\u00a0left\u00a0out"]


def test_maps_of_open_sea_without_their_record_still_get_a_page(make_atlas, tmp_path):
    atlas = make_atlas((-30, -30, -25, -25), 0.5, monthly=False)
    atlas.encoding.clear()
    sg.write_atlas(atlas, tmp_path)
    text = Page(tmp_path).text
    assert "no monthly maps" in text
    assert "without the record" in text
    assert "Province ranking" not in text


def test_a_continent_ranks_countries(make_atlas, tmp_path):
    sg.write_atlas(make_atlas((-18, -35, 52, 20), 1, monthly=False), tmp_path)
    page = Page(tmp_path)
    assert "Country ranking" in page.text
    assert {"Kenya", "Niger (part)"} <= {row[1] for row in page.rows if row}


def test_the_period_is_stated(tmp_path):
    rows = [
        {
            "station": "Sanaa",
            "lat": 15.5,
            "lon": 44.2,
            "year": year,
            "month": month,
            "sunshine_h": 8 + year % 2,
        }
        for year in range(2001, 2006)
        for month in range(1, 13)
    ]
    stations = sg.read_stations(pd.DataFrame(rows), period=(2002, 2005))
    sg.write_atlas(sg.fit(stations).grid("Dhamar", 0.1).drop_vars(["ghi", "ghi_stderr"]), tmp_path)
    text = Page(tmp_path).text
    assert "2002 to 2005" in text
    assert "means for the period 2002-2005" in text


def test_an_atlas_without_stations_says_so(without_stations, tmp_path):
    sg.write_atlas(without_stations, tmp_path)
    text = Page(tmp_path).text
    assert "No station was used" in text
    assert "Cross-validation" not in text
    assert "made without stations" in (tmp_path / "atlas.qgs").read_text("utf-8")
    assert not (tmp_path / "stations.gpkg").exists()
