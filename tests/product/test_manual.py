"""The manual stays true. Blocks marked python or sh are run; those marked console or text are only shown."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solargrid as sg
from solargrid._cli.main import COMMANDS, cli

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    """In order and in one folder, as from the top of a clone."""
    for folder in ("data/tables", "tests/inputs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        else:
            result = subprocess.run(["bash", "-ec", code], capture_output=True, text=True)
            assert result.returncode == 0, f"{code}\n{result.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}


def test_the_reference_has_every_public_name_argument_and_flag():
    words = set(re.findall(r"[\w-]+", (ROOT / "docs/reference.md").read_text("utf-8")))
    public = [getattr(sg, name) for name in sg.__all__] + [sg.Model.grid, sg.Model.predict]
    wanted = {
        name for each in public if inspect.isfunction(each) for name in inspect.signature(each).parameters
    }
    wanted |= {*sg.__all__, *sg.radiation.__all__, *COMMANDS}
    wanted |= {
        flag
        for name in COMMANDS
        for p in cli.get_command(None, name).params
        for flag in p.opts
        if "--" in flag
    }
    assert not wanted - words - {"self"}
