import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.figure import Figure

import solargrid as sg
from solargrid._plot.style import picture


@pytest.fixture(scope="module")
def table(atlas):
    return sg.zones(atlas)


def test_a_month_is_ranked_and_listed_in_the_units_asked_for(table):
    figure = sg.plot_zones(
        table.assign(ghi_jun_kwh_m2_day=12 - table["ghi_mean_kwh_m2_day"]), month=6, units="mj"
    )
    last = table.iloc[-1]
    listed = [text.get_text() for text in figure.texts]
    first = listed.index("1")
    assert listed[first + 1 : first + 3] == [f"{3.6 * (12 - last['ghi_mean_kwh_m2_day']):.2f}", last["name"]]
    assert figure.get_suptitle() == "Mean global horizontal irradiation in June by zone"


def test_any_column_colours_the_users_axes_in_classes(table):
    figure = Figure()
    axes = figure.add_subplot()
    sg.plot_zones(table, "area_km2", ax=axes, levels=[0, 100_000, 200_000], cmap="winter")
    pixels = np.asarray(picture(figure))[::-1]
    for place, end in (((49.8, 18), 1.0), ((52, 17.8), 0.0)):  # Hadramaut, and the smaller Al Mahrah
        x, y = axes.transData.transform(place).astype(int)
        np.testing.assert_allclose(pixels[y, x], colormaps["winter"](end, bytes=True)[:3], atol=2)


def test_what_cannot_be_drawn_is_explained(table):
    with pytest.raises(sg.InputError, match="Choose from rank, area_km2"):
        sg.plot_zones(table, "name")
    with pytest.raises(sg.InputError, match="no monthly values of area_km2"):
        sg.plot_zones(table, "area_km2", month=2)
    with pytest.raises(sg.InputError, match="Pass what zones returns"):
        sg.plot_zones(table[["name", "geometry"]])
