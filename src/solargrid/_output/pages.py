"""The pictures of an atlas, and the report that embeds them."""

from __future__ import annotations

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image

from solargrid._output.folder import REPORT
from solargrid._plot.atlas import atlas_figures
from solargrid._plot.style import DPI, PRINT_DPI, light_png, picture, save, save_picture
from solargrid._report.page import report_page

if TYPE_CHECKING:
    from solargrid._report.facts import Subject

_MOST_BYTES = 1_900_000  # of pictures in full colour; beyond it the page grows too heavy to send


def write_pages(folder: Path, subject: Subject, plot_format: str) -> None:
    """The report has bitmaps whatever the format of the files."""
    dpi, jobs = DPI if plot_format == "png" else PRINT_DPI, {}
    figures = atlas_figures(
        subject.overview, subject.ranges, subject.region, subject.unit, subject.words, dpi
    )
    with ThreadPoolExecutor(1) as pool:  # one is compressed while the next is drawn
        for stem, figure in figures:
            jobs[stem] = pool.submit(_png, picture(figure))
            if plot_format != "png":
                save(figure, folder / f"{stem}.{plot_format}")
    pictures = {stem: job.result() for stem, job in jobs.items()}
    for stem, content in pictures.items() if plot_format == "png" else ():
        (folder / f"{stem}.png").write_bytes(content)
    if sum(map(len, pictures.values())) > _MOST_BYTES:
        pictures = {stem: light_png(Image.open(io.BytesIO(png))) for stem, png in pictures.items()}
    (folder / REPORT).write_text(report_page(subject, pictures), encoding="utf-8")


def _png(image: Image.Image) -> bytes:
    stream = io.BytesIO()
    save_picture(image, stream)
    return stream.getvalue()
