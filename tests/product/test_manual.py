"""The manual stays true: its examples run, its links hold, and its site shows everything that is public."""

import inspect
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solargrid as sg
from solargrid._cli.main import COMMANDS, cli
from solargrid._tables import Reading

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [*(ROOT / folder / "README.md" for folder in (".", "data", "notebooks")), *sorted(DOCS.glob("*.md"))]
DRAW = runpy.run_path(DOCS / "tools/draw.py")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def words(text):
    return set(re.findall(r"[\w-]+", text))


def flags(command):
    options = cli.get_command(None, command).params
    return {flag for option in options for flag in option.opts + option.secondary_opts if "--" in flag}


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(DRAW["examples"], PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    printed = DRAW["run_examples"](page, tmp_path)
    for written in DRAW["pictures"](page).values():
        assert (tmp_path / written).exists()
    for quoted in re.findall(r"```sh\n[^`]*```\n\n```text\n([^`]*)```", page.read_text("utf-8")):
        assert {line for line in quoted.splitlines() if line.strip() != "..."} <= set(printed.splitlines())


@every_page
def test_commands_that_are_only_shown_have_real_options(page):
    for command, rest in re.findall(r"^solargrid (\w+) ([^#\n]*)", page.read_text("utf-8"), re.MULTILINE):
        if command in COMMANDS:
            assert set(re.findall(r"--[\w-]+", rest)) <= flags("map" if command == "demo" else command)


@pytest.mark.parametrize(
    "page", PAGES + sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda page: str(page.relative_to(ROOT))
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)# ]*)#?([^) ]*)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}


def test_every_picture_is_drawn_by_the_manual_and_they_stay_small():
    drawn = {name for page in ("tutorial.md", "gallery.md") for name in DRAW["pictures"](DOCS / page)}
    files = list((DOCS / "images").iterdir())
    assert {file.name for file in files} == drawn
    assert sum(file.stat().st_size for file in files) < 1_500_000


def test_the_statement_of_what_is_public_has_every_name():
    stated = words((DOCS / "reference.md").read_text("utf-8"))
    assert not {*sg.__all__, *sg.radiation.__all__, *COMMANDS} - stated


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Any warning fails a strict build."""
    pytest.importorskip("mkdocstrings")
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


def sections(page):
    """The HTML under each heading, by the heading's id."""
    article = re.search(r"<article.*</article>", page.read_text("utf-8"), re.DOTALL)[0]
    _, *parts = re.split(r'<h\d id="([^"]+)"[^>]*>', article)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def shown(html):
    return words(re.sub(r"<[^>]*>", " ", html))


@pytest.mark.slow
def test_the_reference_has_every_public_name_argument_and_flag(site):
    commands, python = sections(site / "commands.html"), sections(site / "python.html")
    for command in COMMANDS:
        described = re.findall(r"<td>(<code>.*)</td>\n<td>[^<]", commands[command])
        assert not flags(command) - shown(" ".join(described)), command

    public = {name: getattr(sg, name) for name in sg.__all__ if name != "__version__"}
    public |= {f"Model.{name}": getattr(sg.Model, name) for name in vars(sg.Model) if name[0] != "_"}
    public |= {f"radiation.{name}": getattr(sg.radiation, name) for name in sg.radiation.__all__}
    # A signature names every argument by itself, so each after the first must also occur in the sentences.
    prose = shown(re.sub(r"<pre>.*?</pre>", "", " ".join(python.values()), flags=re.DOTALL))
    assert not {*Reading.__annotations__} - prose
    for name, each in public.items():
        section = python[f"solargrid.{name}"]
        assert "<p>" in section, name
        if inspect.isfunction(each):
            first, *others = inspect.signature(each).parameters
            assert not {first, *others} - {"self"} - shown(section), name
            assert not {*others} - prose, name


@pytest.mark.slow
def test_the_site_works_from_its_folder_on_a_phone(site):
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    faults = []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    with api.sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_viewport_size({"width": 390, "height": 800})
        page.route(re.compile("^https?:"), refuse)
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("requestfailed", lambda request: faults.append(request.url))
        for name in ("index", "gallery", "downloads", "commands", "python"):
            page.goto((site / f"{name}.html").as_uri(), wait_until="networkidle")
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, name
        page.locator("header > nav > label[for=__search]").click()
        page.get_by_role("textbox", name="Search").press_sequentially("Hijri")
        page.locator(".md-search-result a[href*='tables.html']").first.wait_for()
    assert not faults
