"""Figures that look alike, leave pyplot's state alone, and show users' text as it is."""

import io
import unicodedata
from functools import cache
from pathlib import Path
from typing import Literal

from matplotlib import font_manager, rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter
from PIL import Image

from solargrid._errors import InputError
from solargrid._languages import Language
from solargrid._languages.language import END
from solargrid._messages import Phrase
from solargrid._plot.svg import write_svg
from solargrid._types import FilePath

DPI = 200
PRINT_DPI = 300  # what journals ask of the bitmaps inside a vector figure
INK = "#222222"
MUTED = "#666666"
FONT = "DejaVu Sans"  # it ships with Matplotlib, and has the Arabic and Persian letters
_NOTEBOOK_PIXELS = 900


class Page(Figure):
    """Shows itself in Jupyter without pyplot, in a picture small enough to keep in a notebook."""

    def _repr_png_(self) -> bytes:
        image = picture(self)
        image.thumbnail((_NOTEBOOK_PIXELS, 2 * _NOTEBOOK_PIXELS), Image.Resampling.LANCZOS)
        return light_png(image)


def new_figure(
    width: float = 7.0, height: float = 5.0, *, layout: Literal["constrained"] | None = "constrained"
) -> Figure:
    """A figure of that size in inches. Without a layout it is faster, where axes are placed by hand."""
    figure = Page(figsize=(width, height), dpi=DPI, layout=layout, facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def localise(figure: Figure, words: Language) -> Figure:
    """Finish a figure for a language: its digits on the axes, and a font that has its letters."""
    for axes in figure.axes:
        localise_axes(axes, words)
    _add_font(figure)
    return figure


def localise_axes(axes: Axes, words: Language) -> None:
    if words.code != "en":
        for axis in (axes.xaxis, axes.yaxis):
            if type(axis.get_major_formatter()) is ScalarFormatter:
                axis.set_major_formatter(_Digits(words))
    _add_font(axes)


def font_families() -> list[str]:
    """The user's own font comes first. It may have no Arabic, so ours stands behind it."""
    is_ours = Path(font_manager.findfont(font_manager.FontProperties())).name == "DejaVuSans.ttf"
    return [FONT] if is_ours else [*rcParams["font.family"], FONT]


def _add_font(artist: Artist) -> None:
    if (families := font_families()) != [FONT]:
        for text in artist.findobj(Text):
            text.set_fontfamily(families)


class _Digits(ScalarFormatter):
    def __init__(self, words: Language) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self._words = words

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._words.digits(super().__call__(x, pos))


def label(words: Language, *parts: Phrase) -> str:
    """Phrases as a line to draw, as safe as `plain`."""
    # A line's end closes its isolates anyway, and in a PDF the mark would push the last letter aside.
    return plain(words.line(*parts)).rstrip(END)


def heading(words: Language, what: Phrase) -> str:
    """The same with a capital, which the name of a quantity lacks."""
    line = label(words, what)
    return line[:1].upper() + line[1:]


def plain(text: object, fallback: object = "") -> str:
    """Users' text, safe to draw: never read as mathematics, and never a row of empty boxes.

    Where the font lacks a letter, the result is ``fallback``, such as the station's id. Arabic and
    Persian are left as they are, because Matplotlib joins and orders them itself.
    """
    for candidate in (text, fallback):
        line = " ".join(str(candidate).split())
        if line and all(map(_is_drawn, line)):
            return line.replace("$", r"\$")
    return "".join(filter(_is_drawn, " ".join(str(text).split()))).replace("$", r"\$")


def _is_drawn(letter: str) -> bool:
    return ord(letter) in _letters() or unicodedata.category(letter) == "Cf"


def _letters() -> frozenset[int]:
    """Of the user's font, and of ours, which stands behind it."""
    return _letters_of(font_manager.findfont(font_manager.FontProperties()))


@cache
def _letters_of(file: str) -> frozenset[int]:
    fonts = map(font_manager.get_font, (file, font_manager.findfont(FONT)))
    return frozenset(code for font in fonts for code in font.get_charmap())


def save(figure: Figure, path: FilePath) -> None:
    """Write the figure in the format of the extension: .png, .pdf, .svg and others."""
    suffix = Path(path).suffix.lower()
    if suffix == ".png":
        save_picture(picture(figure), path, figure.dpi)
    elif suffix == ".svg":
        write_svg(figure, path, PRINT_DPI)
    elif suffix == ".pdf":
        with rc_context({"pdf.fonttype": 42}):  # TrueType: journals refuse the default, Type 3
            figure.savefig(path, dpi=PRINT_DPI, metadata={"CreationDate": None})
    elif suffix[1:] in figure.canvas.get_supported_filetypes():
        figure.savefig(path, dpi=figure.dpi)
    else:
        raise InputError(f"Cannot tell which format {Path(path).name} should have. Use .png, .pdf or .svg.")


def save_picture(image: Image.Image, path: FilePath | io.BytesIO, dpi: float = DPI) -> None:
    image.save(path, "png", dpi=(dpi, dpi), compress_level=3)


def light_png(image: Image.Image) -> bytes:
    """In 256 colours: about a quarter of the size, for faint steps in the shading."""
    stream = io.BytesIO()
    image.quantize(256, Image.Quantize.FASTOCTREE).save(stream, "png")
    return stream.getvalue()


def picture(figure: Figure) -> Image.Image:
    """The figure's pixels, drawn once; ``savefig`` would draw twice to settle the layout."""
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()
    return Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
