"""How to read the table of sites, which need not be laid out like the stations' table beside it."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from typing import Any

import click

from solargrid._cli.options.table import OPTIONS
from solargrid._errors import InputError
from solargrid._messages import Option, Phrase, SolargridWarning

_NAMES = ("columns", "sheet", "header_row", "encoding", "decimal", "missing", "table_crs")
_FLAGS = re.compile(rf"(?<![\w-])({'|'.join(OPTIONS[name][0] for name in _NAMES)})\b")


def at_options(command: Callable[..., object]) -> Callable[..., object]:
    """Add --at-sheet and the like, and hand the command those that were given as ``at_reading``."""

    @wraps(command)
    def gather(*args: object, **kwargs: Any) -> object:
        given = {name: value for name in _NAMES if (value := kwargs.pop(f"at_{name}"))}
        return command(*args, at_reading=given, **kwargs)

    for name in reversed(_NAMES):
        flag, settings = OPTIONS[name]
        settings = {**settings, "help": f"As {flag}, for SITES."}
        click.option(_renamed(flag), f"at_{name}", **settings)(gather)
    return gather


@contextmanager
def advising_at_options() -> Iterator[None]:
    """Make the table reader's advice name the options that reach the sites."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except InputError as error:
        raise InputError(_renamed(str(error))) from error
    finally:
        for warning in caught:
            message = warning.message
            if isinstance(message, SolargridWarning):
                notice = message._notice
                message = SolargridWarning(
                    replace(notice, sentences=tuple(map(_for_sites, notice.sentences)))
                )
            warnings.warn(message, stacklevel=1)


def _for_sites(sentence: Phrase) -> Phrase:
    options = {
        name: replace(value, flag=_renamed(value.flag))
        for name, value in sentence.values.items()
        if isinstance(value, Option)
    }
    return replace(sentence, values={**sentence.values, **options})


def _renamed(text: str) -> str:
    return _FLAGS.sub(lambda flag: f"--at-{flag[0][2:]}", text)
