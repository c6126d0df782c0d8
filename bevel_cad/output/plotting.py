"""What all plots share. Figures are made without pyplot, so no window or global state."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevel_cad.output.files import PathLike, staged

BLUE, RED, GREEN, GREY = "#1f5fa8", "#c0392b", "#2e8b57", "#8a8f98"


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def label_axes(axes: Axes, title: str, x: str, y: str, grid: bool = True) -> None:
    axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
    axes.set_xlabel(x, fontsize=9)
    axes.set_ylabel(y, fontsize=9)
    axes.tick_params(labelsize=8)
    if grid:
        axes.grid(color="#e3e5e8", linewidth=0.6)


def save_figures(figures: Mapping[str, Figure], directory: PathLike) -> list[Path]:
    """Each figure as PNG and SVG."""
    names = [f"{name}.{ending}" for name in figures for ending in ("png", "svg")]
    with staged(directory) as scratch:
        for name in names:
            figures[Path(name).stem].savefig(scratch / name, dpi=130)
    return [Path(directory, name) for name in names]
