"""What the planning commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Literal, TypedDict

import click

FILE = click.Path(path_type=Path)

units_option = click.option(
    "--units",
    type=click.Choice(["kwh", "mj", "w"], case_sensitive=False),
    default="kwh",
    show_default=True,
    help="kWh/m²/day, MJ/m²/day or W/m².",
)
overwrite_option = click.option("--overwrite", is_flag=True, help="Replace existing output files.")


class Layering(TypedDict, total=False):
    layers: tuple[str, ...]
    pv_losses: float
    split: Literal["auto", "published"]


def layer_options(what: str) -> Callable[[Callable[..., object]], Callable[..., object]]:
    """Hand the command those that were given as ``layering``, for ``write_atlas``, ``sites`` or ``zones``."""

    def decorate(command: Callable[..., object]) -> Callable[..., object]:
        @wraps(command)
        def gather(*args: object, **kwargs: object) -> object:
            given = {name: kwargs.pop(name) for name in ("layers", "pv_losses", "split")}
            return command(*args, layering={k: v for k, v in given.items() if v not in (None, ())}, **kwargs)

        click.option(
            "--split",
            type=click.Choice(["auto", "published"], case_sensitive=False),
            help="Diffuse from beam: by the local haze, or by the Libyan paper's curve.  [default: auto]",
        )(gather)
        click.option(
            "--pv-losses",
            type=float,
            metavar="PERCENT",
            help="System losses, besides reflection, heat, terrain and the inverter.  [default: 10]",
        )(gather)
        return click.option(
            "--layers",
            multiple=True,
            metavar="NAME,...",
            help=f"{what} pv, pv=DEGREES, dni, diffuse, beam, tilt=DEGREES, tilt=latitude, best-tilt, "
            "seasons, variability; and with --dem, shaded and slope.",
        )(gather)

    return decorate


def check_layers(layering: Layering, *, has_dem: bool) -> list[str]:
    """Refuse them before the long work, or return the stems of their files."""
    if not layering.keys() & {"layers", "pv_losses"}:
        return []
    from solargrid._planning.layers.climate import Climate
    from solargrid._planning.layers.plan import Plan

    plan = Plan.of(layering.get("layers", ()), layering.get("pv_losses"))
    if not has_dem:
        plan.refuse_without_dem()
    return list(plan.described(Climate(None, "auto"), shaded=has_dem))


def limit_options(command: Callable[..., object]) -> Callable[..., object]:
    """What land is usable."""
    options = [
        click.option("--min-elevation", type=float, metavar="M", help="Rule out lower land."),
        click.option("--max-elevation", type=float, metavar="M", help="Rule out higher land."),
        click.option(
            "--max-slope", type=float, metavar="DEGREES", help="Rule out steeper land. Needs --dem."
        ),
        click.option(
            "--dem",
            multiple=True,
            metavar="FILE",
            help="An elevation raster, or a folder of tiles. Repeatable.  [default: bundled, 9 km]",
        ),
        click.option(
            "--exclude",
            multiple=True,
            metavar="FILE",
            help="Rule out the land in these polygons. Repeatable.",
        ),
    ]
    for option in reversed(options):
        option(command)
    return command


def atlas_files(atlas: Path) -> list[Path]:
    """The files that ``map`` wrote, which no planning result may replace."""
    from solargrid._atlas.dataset import FORMAT_VERSION
    from solargrid._output.folder import earlier_files

    folder = atlas.parent if atlas.is_file() else atlas
    return [atlas, *(folder / name for name in earlier_files(folder, FORMAT_VERSION))]
