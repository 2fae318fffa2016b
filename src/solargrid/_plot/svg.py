"""SVG whose text can be searched and edited, and which carries the letters that it uses."""

import base64
import io
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text

from solargrid._types import FilePath


def write_svg(figure: Figure, path: FilePath, dpi: float) -> None:
    """Matplotlib either turns text into outlines or leaves the font to the reader's machine."""
    drawing = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "solargrid"}):
        figure.savefig(drawing, format="svg", dpi=dpi, metadata={"Date": None})
    letters: dict[str, str] = {}
    for text in figure.findobj(Text):
        for family in text.get_fontfamily() if text.get_text() else ():
            font = text.get_fontproperties().copy()
            font.set_family(family)
            file = font_manager.findfont(font)
            letters[file] = letters.get(file, "") + text.get_text()
    faces = "".join(_font_face(file, used) for file, used in letters.items())
    Path(path).write_text(drawing.getvalue().replace("</style>", f"{faces}</style>", 1), encoding="utf-8")


def _font_face(file: str, letters: str) -> str:
    options, packed = subset.Options(), io.BytesIO()
    options.drop_tables += ["FFTM"]  # FontForge's time stamps, which fontTools would warn of
    cutter = subset.Subsetter(options)
    cutter.populate(text=letters)
    with TTFont(file, fontNumber=0, recalcTimestamp=False) as font:
        cutter.subset(font)
        font.flavor = "woff"
        font.save(packed)
    face = font_manager.ttfFontProperty(font_manager.get_font(file))
    source = f"url(data:font/woff;base64,{base64.b64encode(packed.getvalue()).decode()})"
    style = f"font-weight: {face.weight}; font-style: {face.style}"
    return f"\n@font-face {{font-family: '{face.name}'; {style}; src: {source}}}"
