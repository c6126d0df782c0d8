"""A PDF report: tables that flow over A4 pages, and pages of plots."""

import datetime
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D

from bevel_cad.output.figures import Row, sections
from bevel_cad.output.plotting import BLUE, GREY, RED
from bevel_cad.version import __version__

_A4 = (8.27, 11.69)
# Shares of the page.
_LEFT = 0.09
_RIGHT = 0.93
_TOP = 0.925
_BOTTOM = 0.06
_LINE = 0.0142


def _input_lines(name: str, table: Mapping[str, Any]) -> Iterator[str]:
    values = "; ".join(f"{k} = {v}" for k, v in table.items() if not isinstance(v, dict))
    if values or (name and not table):
        yield f"[{name}] {values}" if name else values
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _input_lines(f"{name}.{key}".lstrip("."), value)


class Report:
    def __init__(self, title: str) -> None:
        self.title = title
        self.pages: list[Figure] = []
        self._y = 0.0

    def _text(self, x: float, y: float, text: str, size: float = 8.5, **style: Any) -> None:
        # Without parse_math, a dollar sign in a user's title would start a formula.
        self.pages[-1].text(x, y, text, fontsize=size, parse_math=False, **style)

    def _rule(self, y: float) -> None:
        self.pages[-1].add_artist(Line2D([_LEFT, _RIGHT], [y, y], color=GREY, linewidth=0.5))

    def _new_page(self, plots: bool = False) -> None:
        self.pages.append(Figure(figsize=_A4, layout="constrained" if plots else None))
        size = min(13, 500 / len(self.title))
        self._text(_LEFT, 0.955, self.title, size, fontweight="bold")
        self._rule(0.947)
        self._y = 0 if plots else _TOP

    def _advance(self, lines: float, keep: float = 0) -> float:
        """Move down, to a new page unless `keep` more lines fit too."""
        if self._y - (lines + keep) * _LINE < _BOTTOM:
            self._new_page()
        self._y -= lines * _LINE
        return self._y

    def heading(self, text: str) -> None:
        y = self._advance(2.2, keep=8)
        self._text(_LEFT, y, text, 11.5, fontweight="bold", color=BLUE)
        self._y -= 0.3 * _LINE

    def paragraphs(self, texts: Iterable[str], color: str = "black") -> None:
        for text in texts:
            for line in textwrap.wrap(text, 100):
                y = self._advance(1)
                self._text(_LEFT, y, line, color=color)
            self._y -= 0.3 * _LINE

    def warnings(self, texts: list[str]) -> None:
        self.heading("Warnings")
        self.paragraphs(texts or ["None."], RED if texts else "black")

    def inputs(self, document: Mapping[str, Any]) -> None:
        self.heading("Inputs, as given")
        self.paragraphs(_input_lines("", document))

    def tables(self, heading: str, results: Mapping[str, Any]) -> None:
        self.heading(heading)
        for header, rows in sections(results):
            self._advance(0.4, keep=min(len(rows) + 1, 12))
            if any(header):
                self._row(header, fontweight="bold")
            for row in rows:
                self._row(row, color=RED if row[-1] == "LOW" else "black")

    def _row(self, cells: Row, **style: Any) -> None:
        first, *values, unit = cells
        wide = len(values) > 2
        start, step = (_LEFT + 0.05, (_RIGHT - _LEFT - 0.05) / len(values)) if wide else (0.44, 0.2)
        widths = [8, *[13] * len(values)] if wide else [48, *[44 // len(values)] * len(values)]
        columns = [
            textwrap.wrap(text, width) for text, width in zip((first, *values), widths, strict=True)
        ]
        size = 7 if wide else 8.5
        depth = max(1, *map(len, columns))
        self._advance(0, keep=depth)
        for line in range(depth):
            y = self._advance(1)
            for index, column in enumerate(columns):
                if line < len(column):
                    x = start + step * (index if wide or len(values) == 2 else 2)
                    place = {"x": x, "ha": "right"} if index else {"x": _LEFT}
                    self._text(y=y, text=column[line], size=size, **place, **style)
        self._text(0.85, self._y, unit, **style)

    def plots(self, heading: str, *heights: float) -> list[SubFigure]:
        """A new page with one panel for each height, in shares of the page's room."""
        self._new_page(plots=True)
        self._text(_LEFT, _TOP - 0.005, heading, 11.5, fontweight="bold", color=BLUE)
        ratios = [
            0.105,
            *(0.835 * share for share in heights),
            0.06 + 0.835 * max(1 - sum(heights), 0),
        ]
        grid = self.pages[-1].add_gridspec(
            len(ratios), 3, height_ratios=ratios, width_ratios=(0.07, 0.87, 0.06)
        )
        return [
            self.pages[-1].add_subfigure(grid[row + 1, 1], frameon=False)
            for row in range(len(heights))
        ]

    def save(self, path: Path) -> None:
        about = {"Title": self.title, "Creator": f"bevel_cad {__version__}"}
        with (
            matplotlib.rc_context({"pdf.fonttype": 42}),
            PdfPages(path, metadata=about) as pdf,
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Glyph .* missing")
            for number, page in enumerate(self.pages, 1):
                footer = f"bevel_cad {__version__}, {datetime.date.today().isoformat()}"
                page.text(_LEFT, 0.03, footer, fontsize=7.5, color=GREY)
                page.text(
                    _RIGHT,
                    0.03,
                    f"{number} / {len(self.pages)}",
                    fontsize=7.5,
                    color=GREY,
                    ha="right",
                )
                pdf.savefig(page, dpi=150)
