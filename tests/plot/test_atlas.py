import socket
from dataclasses import replace

import cartopy.crs as ccrs
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

import solargrid as sg
from solargrid._atlas.dataset import context_of
from solargrid._plot.maps.basemap import Basemap
from solargrid._plot.style import picture
from solargrid._units import MONTH_NAMES, MONTH_WEIGHTS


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
    figure = sg.plot_atlas(atlas)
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
    figure = sg.plot_atlas(atlas, "ghi")
    assert [axes.get_title() for axes in figure.axes[:-1]] == list(MONTH_NAMES)
    assert "kWh/m²/day" in texts(figure.axes[-1])
    xy = Basemap(context_of(atlas).region).xy(51, 17.3)
    for month in (0, 11):
        expected = truth(51, 17.3)[month]
        assert shown_value(figure, figure.axes[month], xy) == pytest.approx(expected, abs=0.1)


def test_names_are_drawn_as_they_are_written(atlas):
    drawn = texts(sg.plot_atlas(atlas))
    # Escaped dollars are drawn as dollars. Arabic is left in its logical order for Matplotlib to shape.
    assert {"<b>x</b>", r"\$a_1\$", "صنعاء", "From sunshine (Ångström-Prescott)"} <= set(drawn)
    assert "서울" not in drawn  # the font would show boxes


def test_a_constant_field_is_drawn_and_nothing_is_downloaded(make_atlas, tmp_path, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("went to the network"))
    atlas = make_atlas(field=lambda lon, lat: np.full((12, *lon.shape), 5.0))
    assert any("no isolines" in text for text in texts(sg.plot_atlas(atlas)))
    sg.write_atlas(atlas, tmp_path)
    assert Image.open(tmp_path / "ghi_monthly.png").width == 1440
    assert "It is the same everywhere." in (tmp_path / "report.html").read_text("utf-8")


def test_an_arabic_region_does_not_turn_the_subtitle_round(atlas):
    named, context = atlas.copy(), context_of(atlas)
    named.encoding["solargrid"] = replace(context, region=replace(context.region, name="مأرب"))
    assert any(text.startswith("\u2066\u2068مأرب\u2069. Isolines") for text in texts(sg.plot_atlas(named)))


@pytest.mark.parametrize("projection", [None, ccrs.LambertConformal(30, 15, standard_parallels=(10, 30))])
def test_a_month_is_drawn_in_the_users_axes_where_they_would_plot(atlas, truth, projection):
    figure = Figure(figsize=(7, 5), dpi=150)
    axes = figure.add_subplot(projection=projection)
    options = {"title": "Mine", "levels": [20, 21, 22, 23], "cmap": "viridis", "units": "mj"}
    assert sg.plot_atlas(atlas, month=6, ax=axes, **options) is figure
    place = projection.transform_point(48, 17.3, ccrs.Geodetic()) if projection else (48, 17.3)
    assert shown_value(figure, axes, place) == pytest.approx(3.6 * truth(48, 17.3)[5], abs=0.15)
    assert (axes.get_title(), figure.axes[-1].get_ylabel()) == ("Mine", "MJ/m²/day")
    assert {text for text in texts(axes) if text.isdigit()} == {"20", "21", "22", "23"}
    assert figure.axes[-1].get_ylim() == (20, 23)


@pytest.mark.parametrize(
    ("variable", "month", "made_by", "name", "title"),
    [
        ("diffuse", 3, "diffuse", "diffuse_monthly", "Mean diffuse horizontal irradiation in March"),
        (
            "tilt_22_5_annual",
            None,
            "tilt=22.5",
            "tilt_22_5_annual",
            "Annual mean irradiation at a tilt of 22.5°",
        ),
        ("best-tilt", None, "best-tilt", "best_tilt", "Best fixed tilt"),
    ],
)
def test_a_layer_is_worked_out_by_its_name(atlas, variable, month, made_by, name, title):
    figure, layer = sg.plot_atlas(atlas, variable, month, units="w"), sg.layers(atlas, made_by)[name]
    layer = (layer.sel(month=month) if month else layer) * (1 if name == "best_tilt" else 1000 / 24)
    assert figure.get_suptitle() == title
    span = float(layer.max() - layer.min())
    assert figure.axes[-1].get_ylim() == pytest.approx((float(layer.min()), float(layer.max())), abs=span / 8)


def test_the_annual_total_and_a_layer_that_is_at_hand_are_found_by_name(atlas):
    bar = sg.plot_atlas(atlas, "ghi_annual_total", units="mj").axes[-1]
    assert bar.get_ylabel() == "MJ/m²/year"
    assert bar.get_ylim()[1] == pytest.approx(3.6 * 365 * float(atlas["ghi_annual"].max()), rel=0.02)
    assert (
        sg.plot_atlas(sg.layers(atlas, "diffuse,beam"), "beam").get_suptitle().startswith("Annual mean beam")
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variable": "gih"}, "no 'gih', only ghi, "),
        ({"month": 13}, "from 1 to 12"),
        ({"variable": "best_tilt", "month": 2}, "no map of month 2"),
        ({"variable": "ghi", "ax": Figure().add_subplot()}, "12 maps, and ax holds one"),
        ({"levels": "many"}, "levels is a number"),
        ({"cmap": "sunny"}, "not a Matplotlib colour map"),
        ({"language": "xx"}, r"ar \(Arabic\), fa \(Persian\)"),
    ],
)
def test_what_cannot_be_drawn_is_explained(atlas, options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.plot_atlas(atlas, **options)


def test_a_figure_shows_itself_in_jupyter_without_pyplot(atlas):
    formatters = pytest.importorskip("IPython.core.formatters")
    assert "image/png" in formatters.DisplayFormatter().format(sg.plot_atlas(atlas["ghi_annual"]))[0]
