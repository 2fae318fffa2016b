"""How the notebooks show things: small pictures, and warnings as plain sentences."""

import io
import textwrap
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
from IPython.display import Image, display
from matplotlib.figure import Figure
from PIL import Image as Bitmap

WIDTH = 860


def plain_warnings():
    """Print each warning without the file and line that Python puts before it."""
    warnings.showwarning = lambda message, *where: print(textwrap.fill(f"Warning: {message}", 100))


def show(picture):
    """Show a figure or a PNG file, at page width and in 256 colours, which keeps a notebook small."""
    if isinstance(picture, Figure):
        figure, picture = picture, io.BytesIO()
        figure.savefig(picture, format="png", dpi=160)
        plt.close(figure)
    with Bitmap.open(picture) as original:
        bitmap = original.convert("RGB")
    bitmap.thumbnail((WIDTH, 2 * WIDTH), Bitmap.Resampling.LANCZOS)
    small = io.BytesIO()
    bitmap.quantize(256, Bitmap.Quantize.MAXCOVERAGE, kmeans=2).save(small, format="png", optimize=True)
    display(Image(small.getvalue()))


def require(path):
    """Stop at a data file that is absent, and say what to do."""
    if not Path(path).is_file():
        raise FileNotFoundError(
            f"{path} is absent. It does not ship with solargrid: get it as the top of this notebook "
            "describes, put its path in the first code cell, and run the notebook again."
        )
