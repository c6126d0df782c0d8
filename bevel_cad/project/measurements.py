"""Measured points from CSV, as measuring machines and spreadsheets save it."""

import csv
import re
import unicodedata
from pathlib import Path

import numpy as np

from bevel_cad.errors import InputError
from bevel_cad.gears.arrays import Array
from bevel_cad.project.text import read_text
from bevel_cad.quantities import LENGTH

# "x", "X [mm]", "x_mm", "X, in"; a Cyrillic Х or У counts as the letter that it looks like.
_COLUMN = re.compile(
    r"(?:(?:measured|meas|actual|act)\W*_?)?([xyz])[\s_,(\[]*(mm|мм|in|inch|µm|μm|um)?[)\]]?"
)
_LOOKALIKES = str.maketrans("ху", "xy")


def read_points(path: Path) -> tuple[Array, list[int]]:
    """(n, 3) points in mm, and the line that each stands on."""
    lines = read_text(path).text.split("\n")
    for delimiter in ";\t,| ":
        rows = _rows(lines, delimiter)
        for start, (_, cells) in enumerate(rows):
            if columns := _columns(cells):
                return _points(rows[start + 1 :], columns, cells)
    for delimiter in ";\t, ":
        rows = _rows(lines, delimiter)
        if rows and all(len(cells) == 3 for _, cells in rows):
            return _points(rows, [(0, ""), (1, ""), (2, "")], ["x", "y", "z"])
    raise InputError("No columns named x, y and z were found. Add a header row that names them.")


def _rows(lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, with their line numbers."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [
            (reader.line_num, [unicodedata.normalize("NFKC", c).strip(" \u200b") for c in row])
            for row in reader
        ]
    except csv.Error:
        return []
    return [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("#")]


def _columns(cells: list[str]) -> list[tuple[int, str]] | None:
    """The index and unit of x, y and z, if this is the header."""
    found = [_COLUMN.fullmatch(cell.lower().translate(_LOOKALIKES)) for cell in cells]
    axes = [[(i, m[2] or "") for i, m in enumerate(found) if m and m[1] == axis] for axis in "xyz"]
    if all(axes) and max(map(len, axes)) > 1:
        raise InputError("Two columns name the same axis. Keep only the measured x, y and z.")
    return [matches[0] for matches in axes] if all(axes) else None


def _points(
    rows: list[tuple[int, list[str]]], columns: list[tuple[int, str]], header: list[str]
) -> tuple[Array, list[int]]:
    rows = [(line, cells) for line, cells in rows if cells != header]
    if not rows:
        raise InputError("There are no points below the header. Add one row for each point.")
    points = []
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"line {line} has more cells than the header. If commas are decimal marks too, "
                "save the file with semicolons."
            )
        padded = cells + [""] * len(header)
        points.append(
            [
                LENGTH.read(f"line {line}, {axis}", f"{padded[index]} {unit}".strip(), -1e6, 1e6)
                for axis, (index, unit) in zip("xyz", columns, strict=True)
            ]
        )
    return np.array(points), [line for line, _ in rows]
