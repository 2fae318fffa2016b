"""The options that choose the station model, shared by the commands that estimate radiation."""

from collections.abc import Callable

import click

MODELS = ("auto", "angstrom", "berlyand", "bird", "hargreaves")
PICTURES = (".png", ".pdf", ".svg")


def model_options(command: Callable[..., object]) -> Callable[..., object]:
    """Hand the command the keywords ``model`` and ``coefficients``."""
    command = click.option(
        "--coefficients",
        metavar="A,B|PRESET|FILE",
        help="The model's coefficients: two numbers; a file from `calibrate`, or a table with columns a, b "
        "and any of station, zone, season; or a preset: fao, iran, libya, libya-seasonal, or one place of it "
        "(iran:isfahan, iran:zone-3, libya:kufra).",
    )(command)
    return click.option(
        "--model",
        type=click.Choice(MODELS, case_sensitive=False),
        default="auto",
        show_default=True,
        help="auto takes measurements where there are any, else the best model that the station's data "
        "allow. A named model is applied at every station.",
    )(command)
