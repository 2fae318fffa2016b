"""Bring the catalogues into line with the source: ``python -m solargrid._languages.update [NEW_CODE ...]``.

New phrases are added without a translation, and those that the source no longer has are removed. Entries
with a context are provinces, under their country's English name, and stay; add any that you need.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

import jinja2
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from solargrid._languages.language import CATALOGUES

_PACKAGE = Path(__file__).parents[1]
# Their warnings reach no report and no picture.
_UNSEEN = (
    "_cli/",
    "_tmy/",
    "_planning/zones/",
    "_planning/sites",
    "_planning/exceedance",
    "_planning/land/usable",
)
Key = str | tuple[str, str]  # a template, or those for one and for several


def templates() -> dict[Key, str]:
    """Each template that a report or a picture can show, and the first file that has it."""
    found: dict[Key, str] = {}
    for path in sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.rglob("*.jinja")]):
        name = path.relative_to(_PACKAGE).as_posix()
        if not name.startswith(_UNSEEN):
            source = path.read_text("utf-8")
            for key in _in_python(ast.parse(source)) if path.suffix == ".py" else _in_page(source):
                found.setdefault(key, name)
    return found


def _in_python(node: ast.AST) -> Iterator[Key]:
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        if node.func.id == "advice":  # nobody reads it in a report, nor the phrases inside it
            return
        texts = [str(arg.value) for arg in node.args[:2] if isinstance(arg, ast.Constant)]
        if node.func.id == "phrase" and texts:
            yield texts[0]
        elif node.func.id == "counted" and len(texts) == 2:
            yield texts[0], texts[1]
    for child in ast.iter_child_nodes(node):
        yield from _in_python(child)


def _in_page(source: str) -> Iterator[Key]:
    for call in jinja2.Environment().parse(source).find_all(jinja2.nodes.Call):
        if isinstance(call.node, jinja2.nodes.Name) and call.node.name == "phrase":
            yield call.args[0].as_const()


def read(code: str) -> Catalog:
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return read_po(file)


def write(catalogue: Catalog) -> None:
    with (CATALOGUES / f"{catalogue.locale}.po").open("wb") as file:
        write_po(file, catalogue, width=110, no_location=True, ignore_obsolete=True)


def update(code: str) -> int:
    """Returns how many entries await translation."""
    exists = (CATALOGUES / f"{code}.po").exists()
    catalogue = read(code) if exists else Catalog(code, project="solargrid", fuzzy=False)
    wanted = Catalog(creation_date=catalogue.creation_date)
    for key, file in templates().items():
        wanted.add(key, auto_comments=[file])
    for province in (message for message in catalogue if message.context):
        wanted.add(province.id, context=province.context)
    catalogue.update(wanted, no_fuzzy_matching=True)
    for message in catalogue:  # Babel takes "90 % of" for a C format, and would have editors refuse it
        message.flags.discard("python-format")
    write(catalogue)
    return sum(not all([m.string] if isinstance(m.string, str) else m.string or [""]) for m in catalogue)


if __name__ == "__main__":
    for code in sorted({*sys.argv[1:], *(path.stem for path in CATALOGUES.glob("*.po"))}):
        print(f"{code}.po: {update(code)} to translate")
