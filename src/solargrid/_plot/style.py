"""Figures that look alike, leave pyplot's state alone, and show users' text as it is."""

import os
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from solargrid._errors import InputError

DPI = 200
INK = "#222222"
MUTED = "#666666"


def new_figure(width: float = 7.0, height: float = 5.0, **options: Any) -> Figure:
    """A figure of that size in inches. ``layout=None`` is faster where axes are placed by hand."""
    defaults: dict[str, Any] = {"dpi": DPI, "layout": "constrained", "facecolor": "white"}
    figure = Figure(figsize=(width, height), **(defaults | options))
    FigureCanvasAgg(figure)
    return figure


def plain(text: object, fallback: object = "") -> str:
    """Users' text, safe to draw: never read as mathematics, and never a row of empty boxes.

    Where the font lacks a letter, the result is ``fallback``, such as the station's id. Arabic and
    Persian are left as they are, because Matplotlib joins and orders them itself.
    """
    for candidate in (text, fallback):
        line = " ".join(str(candidate).split())
        if line and all(ord(c) in _letters() or unicodedata.category(c) == "Cf" for c in line):
            return line.replace("$", r"\$")
    return "".join(c for c in " ".join(str(text).split()) if ord(c) in _letters()).replace("$", r"\$")


@cache
def _letters() -> frozenset[int]:
    return frozenset(
        font_manager.get_font(font_manager.findfont(font_manager.FontProperties())).get_charmap()
    )


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write the figure in the format of the extension: .png, .pdf, .svg and others."""
    suffix = Path(path).suffix.lower()
    if suffix == ".png":
        save_picture(picture(figure), path, figure.dpi)
    elif suffix[1:] in figure.canvas.get_supported_filetypes():
        figure.savefig(path, dpi=figure.dpi)
    else:
        raise InputError(f"Cannot tell which format {Path(path).name} should have. Use .png, .pdf or .svg.")


def save_picture(image: Image.Image, path: str | os.PathLike[str], dpi: float = DPI) -> None:
    image.save(path, dpi=(dpi, dpi), compress_level=3)


def picture(figure: Figure) -> Image.Image:
    """The figure's pixels, drawn once; ``savefig`` would draw twice to settle the layout."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
