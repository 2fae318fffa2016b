"""``solargrid demo``: `map` on a bundled table."""

import os
import shlex
from pathlib import Path

import click

from solargrid._bundled import bundled

_DEMOS = {
    "yemen": ("yemen_stations.csv", "Yemen"),
    "libya": ("libya_stations_annual.csv", "Libya"),
}


@click.command(
    "demo",
    short_help="Map Yemen or Libya from a bundled table.",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[yemen|libya] [MAP OPTIONS]")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="out",
    show_default=True,
    metavar="DIR",
    help="Folder for the results.",
)
@click.pass_context
def command(ctx: click.Context, options: tuple[str, ...], out: Path) -> None:
    """Run `map` on a bundled table, and print the command that does the same.

    yemen (the default) co-kriges five stations with a cloud grid and the background; add --model berlyand for
    its paper's map. libya takes five published annual means; add --keep-outliers to map them as printed.
    Any option of `map`, such as --overwrite, may follow.
    """
    from solargrid._cli.commands.map import command as map_command

    name = next((word for word in options if word.lower() in _DEMOS and _is_alone(word, options)), None)
    if name is None and options and not options[0].startswith("-"):
        raise click.UsageError(f"There is no demo {options[0]!r}. Choose {' or '.join(_DEMOS)}.")
    rest = list(options)
    if name:
        rest.remove(name)
    table, region = _DEMOS[(name or "yemen").lower()]
    preset = [] if any(word.partition("=")[0] == "--region" for word in rest) else ["--region", region]
    arguments = [_short(bundled(f"tables/{table}")), *preset, "--out", str(out), *rest]
    with map_command.make_context("map", list(arguments), parent=ctx.parent) as inner:
        click.echo(f"The same as: solargrid map {' '.join(map(_quoted, arguments))}\n")
        map_command.invoke(inner)


def _is_alone(word: str, options: tuple[str, ...]) -> bool:
    """Not the value of an option, as in ``--region Libya``."""
    index = options.index(word)
    return index == 0 or options[index - 1] not in ("--region", "--cloud", "--coefficients")


def _short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _quoted(argument: str) -> str:
    if os.name == "nt":
        return f'"{argument}"' if " " in argument else argument
    return shlex.quote(argument)
