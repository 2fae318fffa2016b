"""Docstrings as Markdown, for mkdocstrings.

Its own numpy parser gives arguments that share an entry the first one's type, and takes a Returns section
in prose for a list of types.
"""

import inspect
import re

import griffe

import solargrid as sg

SECTION = re.compile(r"^(\w+)\n-{3,}\n", re.MULTILINE)
# Names at the margin, then their description after " : " or indented below, or both.
ENTRY = re.compile(r"^([\w*, ]+?)(?: : (.*))?$((?:\n    .*)*)", re.MULTILINE)
DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
PUBLIC_NAME = re.compile(rf"(?<!`)`({'|'.join(sg.__all__)})`(?!`)")


class AsMarkdown(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = as_markdown(obj.docstring.value)

    def on_function_instance(self, *, func: griffe.Function, **_: object) -> None:
        """Show a default's number, not the name of its private constant."""
        public = getattr(sg, func.name, None) or getattr(sg.radiation, func.name, None)
        if inspect.isfunction(public) and public.__module__ == func.module.path:
            for name, parameter in inspect.signature(public).parameters.items():
                if isinstance(parameter.default, float):
                    func.parameters[name].default = repr(parameter.default)


def as_markdown(docstring: str) -> str:
    text, *sections = SECTION.split(docstring)
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Parameters" or re.match(r"\w+\n    ", body):
            body = ENTRY.sub(_definition, body)
        text += f"\n\n**{title}**\n\n{body}"
    return PUBLIC_NAME.sub(r"[`\1`][solargrid.\1]", DOCTEST.sub(r"```pycon\n\g<0>\n```", text))


def _definition(entry: re.Match[str]) -> str:
    names, *description = entry.groups("")
    return f"``{names}``\n:   {' '.join(''.join(description).split())}\n"
