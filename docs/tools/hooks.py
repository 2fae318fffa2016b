"""What MkDocs adds to the Markdown: the READMEs, and the reference of the commands and the functions."""

import html
import posixpath
import re
from pathlib import Path

import click
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import solargrid as sg
from solargrid._cli.main import COMMANDS, cli

ROOT = Path(__file__).parents[2]
# Pages of the site that live outside docs/.
OUTSIDE = {"index.md": "README.md", "credits.md": "data/README.md", "notebooks.md": "notebooks/README.md"}
# Public results whose classes are not exported.
RESULTS = ("_stations.calibration.result.Calibration", "_atlas.validation.result.Validation")
LINK = re.compile(r"(!?)\[([^\]]*)\]\((?!https?:|#)([^)# ]+)([^)]*)\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name, source in OUTSIDE.items():
        files.append(File.generated(config, name, content=(ROOT / source).read_text("utf-8")))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    name = page.file.src_uri
    folder = posixpath.dirname(OUTSIDE.get(name, f"docs/{name}"))
    markdown = LINK.sub(lambda link: _on_the_site(link, folder), markdown)
    generated = {"commands.md": _commands, "python.md": _functions}.get(name)
    return f"{markdown}\n\n{generated()}" if generated else markdown


def _on_the_site(link: re.Match[str], folder: str) -> str:
    """Links are written for the repository. One to a file that the site lacks becomes that file's path."""
    picture, label, target, rest = link.groups()
    path = posixpath.normpath(posixpath.join(folder, target))
    if not (ROOT / path).exists():
        raise PluginError(f"A link leads to {path}, which does not exist.")
    pages = {source: name for name, source in OUTSIDE.items()}
    if path in pages or (path.startswith("docs/") and not path.startswith("docs/tools")):
        return f"{picture}[{label}]({pages.get(path, path.removeprefix('docs/'))}{rest})"
    return f"`{path}`" if path.endswith(label.strip("`")) else f"{label} (`{path}`)"


def _commands() -> str:
    parts = []
    for name in COMMANDS:
        command = cli.get_command(click.Context(cli), name)
        context = click.Context(command, info_name=name)
        usage = " ".join(["solargrid", name, *command.collect_usage_pieces(context)])
        about = re.sub(r"(?m)^ +", "", command.help)
        options = filter(None, (option.get_help_record(context) for option in command.params))
        rows = [f"| <code>{_escaped(flags)}</code> | {_escaped(text)} |" for flags, text in options]
        table = "\n".join(["| Option | Meaning |", "|---|---|", *rows])
        parts += [f"## {name}", f"```text\n{usage}\n```", about, table]
    return "\n\n".join(parts)


def _escaped(text: str) -> str:
    """For a table's cell. A long list of choices may break after each bar."""
    return re.sub(r"[*_]", lambda mark: f"&#{ord(mark[0])};", html.escape(text)).replace("|", "&#124;<wbr>")


def _functions() -> str:
    functions = [name for name in sg.__all__ if name[0].islower()]
    errors = [name for name in sg.__all__ if name.endswith(("Error", "Warning"))]
    classes = [name for name in sg.__all__ if name[0].isupper() and name not in errors]
    sections = {
        "Functions": functions,
        "Results": [*classes, *RESULTS],
        "solargrid.radiation": [f"radiation.{name}" for name in sg.radiation.__all__],
        "Errors and warnings": errors,
    }
    parts = []
    for title, names in sections.items():
        parts += [f"## {title}", *[sg.radiation.__doc__] * (title == sg.radiation.__name__)]
        parts += [f"::: solargrid.{name}" for name in names]
    return "\n\n".join(parts)
