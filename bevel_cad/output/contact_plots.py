"""Plots of a bevel pair's contact."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, FigureBase

from bevel_cad.contact.bevel.analysis import Analysis, CaseAnalysis
from bevel_cad.errors import InputError
from bevel_cad.gears.arrays import Array
from bevel_cad.output.files import PathLike
from bevel_cad.output.pattern_view import flank_view
from bevel_cad.output.plotting import BLUE, GREY, RED, label_axes, new_figure, save_figures

_PHASE = "Pinion's turn from the pitch point, pitches"
_ALONG, _HEIGHT = "Along the pitch line, mm (toe → heel)", "Height, mm"
COLORS = "YlOrRd"


def export_plots(analysis: Analysis, directory: PathLike) -> list[Path]:
    """Write the contact plots into a folder as PNG and SVG, and return their paths."""
    if not isinstance(analysis, Analysis):
        raise InputError(f"This needs the result of analyze(), not a {type(analysis).__name__}.")
    return save_figures(contact_figures(analysis), directory)


def contact_figures(analysis: Analysis) -> dict[str, Figure]:
    case = analysis.worst
    figures = {"contact_pattern": new_figure(8, 6.4)}
    draw_patterns(figures["contact_pattern"], case)
    plots = {"transmission_error": draw_transmission, "ease_off": draw_ease_off}
    for name, draw in (plots | ({"load_cycle": draw_cycle} if case.cycle else {})).items():
        figures[name] = new_figure(8, 4)
        draw(figures[name].add_subplot(), case)
    return figures


def draw_patterns(figure: FigureBase, case: CaseAnalysis, top: float | None = None) -> None:
    """Both flanks; `top` is the pressure at the top of the colour scale."""
    scale = Normalize(0, top or case.max_pressure or 1)
    length, height = np.ptp(flank_view(case, 0).outline, axis=1)
    beside = length < 1.7 * height
    both = figure.subplots(1, 2) if beside else figure.subplots(2, 1, sharex=True)
    for gear, axes in enumerate(both):
        draw_pattern(axes, case, gear, scale)
        label_axes(
            axes, ("Pinion", "Wheel")[gear], _ALONG if gear or beside else "", _HEIGHT, grid=False
        )
    figure.legend(
        *both[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=4,
        fontsize=8,
        frameon=False,
    )
    figure.suptitle(headline(case), fontsize=10, color=RED if case.edge_contact else "black")
    if case.cycle:
        pressure_bar(figure, list(both), scale)


def pressure_bar(figure: FigureBase, beside: list[Axes], scale: Normalize) -> None:
    bar = figure.colorbar(ScalarMappable(scale, COLORS), ax=beside, shrink=0.8, aspect=30)
    bar.set_label("Pressure, MPa", fontsize=9)
    bar.ax.tick_params(labelsize=8)


def headline(case: CaseAnalysis) -> str:
    load = f"{case.max_pressure:.0f} MPa at {case.torque:g} N·m" if case.cycle else "Without load"
    edges = "EDGE CONTACT" if case.edge_contact else f"{min(case.margins):.2f} mm from the edges"
    return f"{load}; {edges}"


def draw_pattern(axes: Axes, case: CaseAnalysis, gear: int, scale: Normalize) -> None:
    view = flank_view(case, gear)
    axes.fill(*view.outline, color="#eef0f3", zorder=0)
    if view.pressure is not None:
        axes.pcolormesh(
            *view.grid, view.pressure, norm=scale, cmap=COLORS, shading="gouraud", rasterized=True
        )
    if view.marking is not None:
        axes.plot(*view.marking, color=BLUE, linestyle="--", linewidth=1, label="Without load")
        axes.plot(*view.path, color=BLUE, linewidth=1.4, label="Contact path")
    if view.pressure is not None:
        row = np.unravel_index(view.pressure.argmax(), view.pressure.shape)
        if view.marking is not None:
            axes.plot(view.grid[0][row], view.grid[1][row], "k+", markersize=9, label="Peak")
    axes.plot(*view.outline, color="black", linewidth=1.2)
    axes.plot(*view.involute_end, color=GREY, linewidth=0.9, label="End of involute")
    _frame(axes, view.outline)


def _frame(axes: Axes, outline: Array) -> None:
    spare = 0.08 * np.ptp(outline[1])
    axes.set_xlim(outline[0].min() - spare, outline[0].max() + spare)
    axes.set_ylim(outline[1].min() - spare, outline[1].max() + spare)
    # True proportions, unless they would squeeze the tooth into a line.
    axes.set_aspect(max(1.0, np.ptp(outline[0]) / np.ptp(outline[1]) / 4))


def draw_transmission(axes: Axes, case: CaseAnalysis) -> None:
    phase, error = case.transmission_curve()
    for shift in (-1, 1):
        label = "Neighbouring pairs" if shift == 1 else None
        axes.plot(phase + shift, 1e6 * error, color=GREY, linewidth=1, label=label)
    axes.plot(phase, 1e6 * error, color=BLUE, linewidth=2, label="One pair, without load")
    top, amplitude = 1e6 * error.max(), 1e6 * case.transmission_error
    axes.axhspan(top - amplitude, top, color=BLUE, alpha=0.08)
    if case.cycle and case.cycle.lag is not None:
        axes.plot(case.cycle.phase, -1e6 * case.cycle.lag, color=RED, label="Under load")
    if np.ptp(axes.get_ylim()) < 2:
        axes.set_ylim(top - 1, top + 1)
    title = f"Transmission error: {amplitude:.1f} µrad without load"
    label_axes(axes, title, _PHASE, "Wheel's angle error, µrad")
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.25 * (high - low))
    axes.legend(fontsize=8, loc="upper center", ncols=3, frameon=False)


def draw_cycle(axes: Axes, case: CaseAnalysis) -> None:
    assert case.cycle
    phase = case.cycle.phase
    axes.plot(phase, case.cycle.pressure.max(axis=1), color=RED, linewidth=2)
    label_axes(axes, "Pressure and load share of one tooth pair", _PHASE, "Pressure, MPa")
    axes.set_ylim(0, 1.08 * case.max_pressure)
    axes.yaxis.label.set_color(RED)
    twin = axes.twinx()
    twin.fill_between(phase, 100 * case.cycle.share, color=BLUE, alpha=0.15, linewidth=0)
    twin.plot(phase, 100 * case.cycle.share, color=BLUE, linewidth=1)
    twin.set_ylim(0, 135)
    twin.set_yticks(range(0, 101, 25))
    twin.set_ylabel("Share of the torque, %", color=BLUE, fontsize=9)
    twin.tick_params(labelsize=8)


def draw_ease_off(axes: Axes, case: CaseAnalysis) -> None:
    view, (places, gap) = flank_view(case, 1), case.ease_off()
    label_axes(
        axes, "Ease-off on the wheel: gap to the conjugate flank, µm", _ALONG, _HEIGHT, False
    )
    (border,) = axes.fill(*view.outline, facecolor="#eef0f3", edgecolor="black", zorder=0)
    if gap.max() > 1e-5:
        grid = view.flatten(places)
        filled = axes.contourf(*grid, 1000 * gap, 12, cmap="Blues")
        lines = axes.contour(
            *grid, 1000 * gap, list(filled.levels)[1:6], colors="black", linewidths=0.5
        )
        axes.clabel(lines, fontsize=7)
        filled.set_clip_path(border)
        lines.set_clip_path(border)
        axes.figure.colorbar(filled, ax=axes, shrink=0.8).ax.tick_params(labelsize=8)
    else:
        axes.text(0.5, 0.5, "None: the flanks are conjugate", ha="center", transform=axes.transAxes)
    _frame(axes, view.outline)
