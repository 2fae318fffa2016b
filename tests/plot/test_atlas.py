import socket
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

import solargrid as sg
from solargrid._atlas.dataset import context_of
from solargrid._plot.atlas import atlas_figures
from solargrid._plot.maps.basemap import Basemap
from solargrid._plot.style import picture
from solargrid._units import KWH, MONTH_NAMES, MONTH_WEIGHTS


def figures(atlas):
    ranges = {name: (float(atlas[name].min()), float(atlas[name].max())) for name in atlas}
    context = context_of(atlas)
    return atlas_figures(atlas, ranges, context.region, context, KWH)


def texts(artist):
    return [text.get_text() for text in artist.findobj(Text) if text.get_text()]


def shown_value(figure, axes, xy):
    """Read the map as a person does: find the colour at a place on the colour bar."""
    pixels, bar = np.asarray(picture(figure), float)[::-1], figure.axes[-1]
    x, y = axes.transData.transform(xy).astype(int)
    colour = np.median(pixels[y - 3 : y + 4, x - 3 : x + 4], axis=(0, 1))
    ramp = np.linspace(*bar.bbox.padded(-2).get_points(), 300)
    upright = bar.bbox.height > bar.bbox.width
    ramp[:, int(not upright)] = ramp[:, int(not upright)].mean()
    best = np.abs(pixels[ramp[:, 1].astype(int), ramp[:, 0].astype(int)] - colour).sum(axis=1).argmin()
    return bar.transData.inverted().transform(ramp[best])[int(upright)]


@pytest.mark.parametrize(
    ("region", "resolution", "crs", "place"),
    [
        ("Yemen", 0.1, None, (50.7, 17.3)),
        ("Yemen", "10km", "EPSG:32638", (50.7, 17.3)),
        ((172, -22, 186, -10), 0.25, None, (-176.3, -12.6)),
        ((5, 76, 35, 81), 0.25, None, (13.1, 77.3)),
        ((-180, -60, 180, 80), 1, None, (103, -39)),
    ],
)
def test_colours_and_labels_tell_the_truth(make_atlas, truth, region, resolution, crs, place):
    atlas = make_atlas(region, resolution, crs=crs, monthly=False)
    _, figure = next(figures(atlas))
    axes, base = figure.axes[0], Basemap(context_of(atlas).region)
    span = float(np.ptp(figure.axes[-1].get_ylim()))
    expected = MONTH_WEIGHTS @ truth(*place)
    assert shown_value(figure, axes, base.xy(*place)) == pytest.approx(expected, abs=0.04 * span)
    labels = [text for text in axes.texts if text.get_text().replace(".", "").isdigit()]
    assert len(labels) >= 4
    for label in labels:
        lon, lat = base.lonlat(*np.array(label.get_position())[:, None])
        value = MONTH_WEIGHTS @ truth(lon.item(), lat.item())
        assert float(label.get_text()) == pytest.approx(value, abs=0.04 * span)


def test_twelve_panels_share_one_scale(atlas, truth):
    figure = dict(figures(atlas))["ghi_monthly"]
    assert [axes.get_title() for axes in figure.axes[:-1]] == list(MONTH_NAMES)
    assert "kWh/m²/day" in texts(figure.axes[-1])
    xy = Basemap(context_of(atlas).region).xy(51, 17.3)
    for month in (0, 11):
        expected = truth(51, 17.3)[month]
        assert shown_value(figure, figure.axes[month], xy) == pytest.approx(expected, abs=0.1)


def test_names_are_drawn_as_they_are_written(atlas):
    _, figure = next(figures(atlas))
    drawn = texts(figure)
    # Escaped dollars are drawn as dollars. Arabic is left in its logical order for Matplotlib to shape.
    assert {"<b>x</b>", r"\$a_1\$", "صنعاء", "From sunshine (Ångström-Prescott)"} <= set(drawn)
    assert "서울" not in drawn  # the font would show boxes


def test_a_constant_field_is_drawn_and_nothing_is_downloaded(make_atlas, tmp_path, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("went to the network"))
    atlas = make_atlas(field=lambda lon, lat: np.full((12, *lon.shape), 5.0))
    assert any("no isolines" in text for text in texts(next(figures(atlas))[1]))
    sg.write_atlas(atlas, tmp_path)
    assert Image.open(tmp_path / "ghi_monthly.png").width == 1440
    assert "It is the same everywhere." in (tmp_path / "report.html").read_text("utf-8")


def test_an_arabic_region_does_not_turn_the_subtitle_round(atlas):
    ranges = {name: (float(atlas[name].min()), float(atlas[name].max())) for name in atlas}
    context = context_of(atlas)
    _, figure = next(atlas_figures(atlas, ranges, replace(context.region, name="مأرب"), context, KWH))
    assert any(text.startswith("\u200eمأرب\u200e. Isolines") for text in texts(figure))
