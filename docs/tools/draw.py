"""Redraw docs/images by running the lines of the tutorial and the gallery: python docs/tools/draw.py

A picture is the file of its name that its page's lines wrote, or the file that its title names. The views of
the report and of QGIS need Playwright, Chromium and python3-qgis.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
WIDTH = 1000


def examples(page: Path) -> list[tuple[str, str]]:
    """Blocks marked python or sh are run; those marked console or text are only shown."""
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def pictures(page: Path) -> dict[str, str]:
    """Each picture's name, and the file that it is made from."""
    found = re.findall(r'\]\(images/([^) ]+)(?: "([^"]+)")?\)', page.read_text("utf-8"))
    return {name: source or name for name, source in found}


def run_examples(page: Path, folder: Path) -> str:
    """In order and in one folder, as from the top of a clone. Returns what the commands printed."""
    for needed in ("data/tables", "docs/examples", "tests/inputs"):
        shutil.copytree(DOCS.parent / needed, folder / needed)
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    names: dict[str, object] = {}
    printed = ""
    with contextlib.chdir(folder):
        for language, code in examples(page):
            if language == "python":
                exec(compile(code, page.name, "exec"), names)
                continue
            done = subprocess.run(["bash", "-ec", code], capture_output=True, text=True, env=env)
            if done.returncode:
                raise RuntimeError(f"{code}\n{done.stderr}")
            printed += done.stdout + done.stderr
    return printed


def report_view(report: Path, picture: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH, "height": 820})
        page.goto(report.as_uri())
        page.locator("canvas").first.click()
        page.wait_for_timeout(1000)
        page.evaluate("scrollTo(0, 0)")
        page.screenshot(path=picture)


def qgis_view(project: Path, picture: Path) -> None:
    env = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(picture.parent), "PATH": os.defpath}
    subprocess.run(["/usr/bin/python3", DOCS / "tools/in_qgis.py", project, picture], env=env, check=True)


def shrink(source: Path, target: Path) -> None:
    with Image.open(source) as original:
        picture = original.convert("RGB")
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(target, optimize=True)


def main() -> None:
    views = {".html": report_view, ".qgs": qgis_view}
    for page in (DOCS / "tutorial.md", DOCS / "gallery.md"):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            run_examples(page, folder)
            for name, written in pictures(page).items():
                source = folder / written
                if view := views.get(source.suffix):
                    view(source, folder / name)
                    source = folder / name
                shrink(source, DOCS / "images" / name)
                print(name)


if __name__ == "__main__":
    main()
