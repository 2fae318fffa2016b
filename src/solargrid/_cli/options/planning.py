"""What the planning commands share."""

from pathlib import Path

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


def atlas_files(atlas: Path) -> list[Path]:
    """The files that ``map`` wrote, which no planning result may replace."""
    from solargrid._atlas.dataset import FORMAT_VERSION
    from solargrid._output.folder import earlier_files

    folder = atlas.parent if atlas.is_file() else atlas
    return [atlas, *(folder / name for name in earlier_files(folder, FORMAT_VERSION))]
