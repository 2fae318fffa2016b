"""The report in a real browser, against the GeoTIFFs beside it."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pyproj
import pytest
import rasterio

import solargrid as sg
from solargrid._atlas.dataset import context_of

pytestmark = pytest.mark.slow
SCRIPT = "</script><script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Open a folder's report. Any message, error or request fails the test."""
    faults, pages = [], []

    def opened(folder, **options):
        page, address = browser.new_page(offline=True, **options), (folder / "report.html").as_uri()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url == address or r.url.startswith("data:") or faults.append(r.url))
        page.goto(address)
        if options.get("java_script_enabled", True):
            page.wait_for_selector("#map")
        pages.append(page)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults


@pytest.fixture(scope="module")
def folder(atlas, tmp_path_factory):
    folder, named, context = tmp_path_factory.mktemp("explorer"), atlas.copy(), context_of(atlas)
    stations = context.stations.assign_coords(name=("station", [SCRIPT, "<!--<script>", "صنعاء", "{0}"]))
    named.encoding["solargrid"] = replace(context, stations=stations)
    sg.write_atlas(named, folder, layers=["diffuse", "pv"], pv_losses=14)
    return folder


def sampled(folder, stem, lat, lon):
    with rasterio.open(folder / f"{stem}.tif") as raster:
        x, y = pyproj.Transformer.from_crs(4326, raster.crs, always_xy=True).transform(lon, lat)
        return next(raster.sample([(x % 360 if raster.crs.is_geographic else x, y)]))


def shown_place(page):
    (lat, north), (lon, east) = re.findall(r"([\d.]+)°(\w)", page.inner_text("#place"))
    return float(lat) * (1 if north == "N" else -1), float(lon) * (1 if east == "E" else -1)


def shown_months(page):
    rows = page.locator("#months tbody tr").all_inner_texts()
    return np.array([re.findall(r"[\d.]+", row) for row in rows], float).T


def type_in(page, lat, lon):
    page.fill("#lat", str(lat))
    page.fill("#lon", str(lon))
    page.press("#lon", "Enter")


def click(page, across, down):
    box = page.locator("#map").bounding_box()
    page.click("#map", position={"x": across * box["width"], "y": down * box["height"]})


def rough(lon, lat):
    """Neighbouring cells differ, so that reading the wrong one shows."""
    return np.random.default_rng(0).uniform(4, 7, (12, *lon.shape))


@pytest.mark.parametrize(
    ("region", "resolution", "crs", "place"),
    [
        ("Yemen", "20km", "EPSG:32638", (16.31, 50.77)),
        ((172, -22, 186, -10), 0.25, None, (-12.6, -176.3)),
        ((172, -22, 186, -10), "25km", "EPSG:3460", (-12.6, -176.3)),
    ],
)
def test_a_click_and_typed_coordinates_give_the_rasters_values(
    visit, make_atlas, tmp_path, region, resolution, crs, place
):
    sg.write_atlas(make_atlas(region, resolution, crs=crs, field=rough), tmp_path, units="mj")
    page = visit(tmp_path)

    def check(lat, lon):
        mean, low, high = shown_months(page)
        values, errors = (sampled(tmp_path, stem, lat, lon) for stem in ("ghi_monthly", "ghi_monthly_stderr"))
        np.testing.assert_allclose(mean, values, atol=0.0051)
        np.testing.assert_allclose([low, high], [values - 1.645 * errors, values + 1.645 * errors], atol=0.02)
        assert f"{sampled(tmp_path, 'ghi_annual', lat, lon)[0]:.2f} MJ/m²/day" in page.inner_text("#readings")

    type_in(page, *place)
    check(*place)
    click(page, 0.33, 0.52)
    first = shown_place(page)
    check(*first)
    click(page, 0.68, 0.33)
    second = shown_place(page)
    check(*second)
    assert second[0] > first[0] + 1
    assert 3 < (second[1] - first[1]) % 360 < 7


def test_the_map_is_coloured_by_the_chosen_layer_and_month(visit, folder):
    page = visit(folder)
    page.select_option("#layer", label="Diffuse horizontal irradiation")
    page.select_option("#month", label="March")
    click(page, 0.62, 0.3)
    values = sampled(folder, "diffuse_monthly", *shown_place(page))
    np.testing.assert_allclose(shown_months(page)[-1], values, atol=0.0051)
    assert re.search(rf"March\s+{values[2]:.2f}", page.inner_text("#readings"))
    pixel, ramp, ticks = page.evaluate("""async () => {
        await new Promise(requestAnimationFrame);
        const map = document.getElementById("map");
        return [[...map.getContext("2d").getImageData(0.62 * map.width, 0.3 * map.height, 1, 1).data],
            document.getElementById("ramp").style.background,
            [...document.querySelectorAll("#ticks *")].map((t) => [parseFloat(t.style.left), +t.innerText])];
    }""")
    stops = np.array(re.findall(r"(\d+), (\d+), (\d+)", ramp), float)
    share = np.polyval(np.polyfit(*np.array(ticks).T[::-1], 1), values[2])
    expected = [np.interp(share, np.linspace(0, 100, len(stops)), channel) for channel in stops.T]
    np.testing.assert_allclose(pixel[:3], expected, atol=8)


def test_a_place_shows_its_yield(visit, folder):
    page = visit(folder)
    type_in(page, 16.1, 48.1)
    np.testing.assert_allclose(
        shown_months(page)[3], sampled(folder, "pvout_monthly", 16.1, 48.1), atol=0.0051
    )
    assert f"{sampled(folder, 'pvout_annual', 16.1, 48.1)[0]:.2f} kWh/kWp/day" in page.inner_text("#readings")
    assert "14 % of other losses" in page.inner_text("main")


def test_mouse_and_keyboard_zoom_and_pan(visit, folder):
    page = visit(folder)
    click(page, 0.7, 0.4)
    held = shown_place(page)
    page.mouse.wheel(0, -300)
    page.mouse.down()
    page.mouse.up()
    assert shown_place(page) == pytest.approx(held, abs=0.02)  # zooming keeps the place under the pointer
    box = page.locator("#map").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    page.press("#map", "Enter")
    assert shown_place(page) == pytest.approx(held, abs=0.03)  # it was dragged to the centre
    steps = []
    for keys in (["ArrowRight"], ["+", "ArrowRight"]):
        before = shown_place(page)[1]
        for key in (*keys, "Enter"):
            page.press("#map", key)
        steps.append(shown_place(page)[1] - before)
    assert steps[0] > 0
    assert steps[0] / steps[1] == pytest.approx(1.6, abs=0.05)


def test_coordinates_are_read_as_people_type_them(visit, folder):
    page = visit(folder)
    for lat, lon in [("15,5", "47,25"), ("۱۵٫۵", "٤٧.٢٥"), ("15°30′N", "e47 15"), ("15.5, 47.25", "")]:
        type_in(page, 16, 48)
        type_in(page, lat, lon)
        assert shown_place(page) == (15.5, 47.25)
    for lat, lon, said in [("15.5 S", 47, "outside the map"), (95, 47, "Type a"), ("15 E", 47, "Type a")]:
        type_in(page, lat, lon)
        assert said in page.inner_text("#about")


def test_stations_and_provinces_can_be_inspected_and_names_stay_text(visit, atlas, folder):
    page, station = visit(folder), context_of(atlas).stations.isel(station=1)
    page.select_option("#goto", index=page.locator("#goto option").count() - 1)
    for name in page.locator("#stations option").all_text_contents():
        page.select_option("#goto", label=name)
        assert page.text_content("#place") == name
    assert SCRIPT in page.text_content("#stations")
    assert page.evaluate("window.ran") is None
    page.select_option("#goto", label="<!--<script> (01)")
    np.testing.assert_allclose(shown_months(page)[3], station["ghi"], atol=0.0051)
    type_in(page, 16, 49)
    page.get_by_role("button", name="Hadramaut").click()
    zone = sg.zones(atlas).set_index("name").loc["Hadramaut"]
    assert f"Rank {zone['rank']} of 22" in page.inner_text("#about")
    assert shown_months(page)[0, 5] == pytest.approx(zone["ghi_jun_kwh_m2_day"], abs=0.0051)


def test_a_phone_gets_the_whole_width_and_can_tap_and_pinch(visit, folder):
    page = visit(folder, viewport={"width": 340, "height": 700}, has_touch=True, is_mobile=True)
    page.tap("#map", position={"x": 190, "y": 100})
    values = sampled(folder, "ghi_monthly", *shown_place(page))
    np.testing.assert_allclose(shown_months(page)[0], values, atol=0.0051)
    assert page.evaluate("document.documentElement.scrollWidth") == 340

    def degrees_across():
        page.tap("#map", position={"x": 170, "y": 100})
        west = shown_place(page)[1]
        page.tap("#map", position={"x": 230, "y": 100})
        return shown_place(page)[1] - west

    before, box, screen = (
        degrees_across(),
        page.locator("#map").bounding_box(),
        page.context.new_cdp_session(page),
    )
    for kind, apart in (("Start", 30), ("Move", 45), ("Move", 60), ("End", 0)):
        fingers = [{"x": box["x"] + 200 + side * apart, "y": box["y"] + 100} for side in (-1, 1) if apart]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    assert before / degrees_across() == pytest.approx(2, abs=0.1)


def test_without_scripts_the_pictures_stand_alone(visit, folder):
    page = visit(folder, java_script_enabled=False)
    assert not page.is_visible("#explorer")
    assert [image.is_visible() for image in page.locator("img").all()] == [True] * 4


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_the_first_printed_page_holds_the_summary_and_the_warning(visit, folder, tmp_path):
    visit(folder).pdf(path=tmp_path / "a.pdf")
    pages = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], encoding="utf-8").split("\f")
    assert all(text in pages[0] for text in ("Level ground", "expected error", "grave"))
    assert "Latitude" not in pages[0]
    assert "Data credits" in "".join(pages[1:])
