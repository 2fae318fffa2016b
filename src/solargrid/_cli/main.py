"""The ``solargrid`` command: finds the subcommand, and turns errors and warnings into plain messages."""

import copy
import io
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

from solargrid._errors import InputError, SolargridError
from solargrid._io.safe_writing.outcome import outcome, watching_outputs
from solargrid._messages import SolargridWarning
from solargrid._version import __version__

# Each is a module of `commands` that has a `command`.
COMMANDS = (
    "demo",
    "map",
    "check",
    "estimate",
    "calibrate",
    "validate",
    "sites",
    "zones",
    "exceedance",
    "tmy",
)
_BAD_NAME = (
    "The name of an input or output, or of its folder, has letters that this system's encoding lacks. "
    "Rename it in Latin letters, or set PYTHONUTF8=1 if the name is in UTF-8."
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"solargrid._cli.commands.{cmd_name}").command if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        # The demo hands its options on to `map`.
        if name and (declaring := self.get_command(ctx, "map" if name == "demo" else name)):
            _refuse_repeats(declaring, rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> object:
        shown: set[str] = set()

        def show(message: Warning | str, *_: object, **__: object) -> None:
            text = message._notice.worded() if isinstance(message, SolargridWarning) else str(message)
            if text not in shown:
                shown.add(text)
                click.echo(f"Warning: {text}", err=True)

        with warnings.catch_warnings(), watching_outputs():
            # Other libraries' warnings give the user nothing to act on; -W brings them back.
            if not sys.warnoptions:
                warnings.simplefilter("ignore")
            warnings.simplefilter("always", SolargridWarning)
            warnings.showwarning = show
            try:
                return super().invoke(ctx)
            except SolargridError as error:
                click.echo(f"Error: {error}", err=True)
                ctx.exit(2)
            except UnicodeEncodeError as error:
                # Python keeps such bytes of a name as lone surrogates, which GDAL cannot take.
                if not "\udc80" <= error.object[error.start] <= "\udcff":
                    raise
                click.echo(f"Error: {_BAD_NAME}", err=True)
                ctx.exit(2)
            except (KeyboardInterrupt, ImportError) as error:
                # A compiled module that is interrupted while it loads reports a failed import.
                if isinstance(error, ImportError) and not isinstance(error.__cause__, KeyboardInterrupt):
                    raise
                click.echo(f"\nStopped. {outcome()}", err=True)
                ctx.exit(130)


def _refuse_repeats(command: click.Command, args: list[str]) -> None:
    """Click would keep the last value of an option and drop the others, so parse once to see them all."""
    options = [copy.copy(param) for param in command.params if isinstance(param, click.Option)]
    single = [option for option in options if not option.multiple]
    for option in single:
        option.multiple = True
    twin = click.Command(command.name, params=[*options])
    # Every other fault is left for the real parse to report.
    context = click.Context(twin, resilient_parsing=True, ignore_unknown_options=True)
    given, _, _ = twin.make_parser(context).parse_args(list(args))
    for option in single:
        values = given.get(option.name or "")
        if isinstance(values, list) and len(distinct := dict.fromkeys(map(str, values))) > 1:
            flag = "/".join(option.opts + option.secondary_opts)
            raise InputError(f"{flag} takes one value, but was given {' and '.join(distinct)}. Give it once.")


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="solargrid")
def cli() -> None:
    """Solar radiation maps, with error bars, from a few weather stations."""


def main(args: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console with a legacy code page must not crash on a station's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Stop on SIGTERM as on Ctrl-C, so that unfinished files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    cli(args, prog_name="solargrid")
