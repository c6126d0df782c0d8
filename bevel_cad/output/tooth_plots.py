"""Plots of tooth shapes: the basic rack and the forging allowance."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.polynomial import Polynomial

from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.sections import common_section, developed_section
from bevel_cad.output.plotting import GREY, label_axes
from bevel_cad.quantities import for_both


def draw_rack(
    axes: Axes,
    pressure_angle: float | tuple[float, float],
    addendum: float,
    dedendum: float,
    flank: Polynomial | None = None,
) -> None:
    """In modules, without the rounding at the root. A `flank` replaces the straight one."""
    drive, coast = for_both("pressure_angle", pressure_angle)
    heights = np.linspace(-dedendum, addendum, 40)
    left, right = (
        math.pi / 4 - (flank or Polynomial([0, math.tan(math.radians(angle))]))(heights)
        for angle in (coast, drive)
    )
    x = (np.append(-left, right[::-1]) + math.pi * np.arange(-1, 2)[:, None]).ravel()
    y = np.tile(np.append(heights, heights[::-1]), 3)
    axes.fill_between(x, y, -dedendum - 0.3, color="#eef0f3")
    axes.plot(x, y, color="black")
    axes.axhline(0, color=GREY, linestyle="-.", linewidth=0.8)
    axes.set_aspect(1)
    angles = f"{drive:.4g}°" if drive == coast else f"{coast:.4g}° coast, {drive:.4g}° drive"
    title = f"Basic rack: {angles}, addendum {addendum:.4g}, dedendum {dedendum:.4g}"
    label_axes(axes, title, "Modules", "Modules", grid=False)


def draw_allowance(axes: Axes, blank: Blank) -> None:
    mean = blank.tooth.cones.pair.mean_distance
    areas = blank.areas()
    finished, rough = (developed_section(part, mean).T for part in (blank.gear, blank))
    missing = f"Missing: tip {abs(areas.tip):.3g}, root {abs(areas.root):.3g} mm²"
    axes.fill(*finished, color="#e88a80", linewidth=0, label=missing)
    axes.fill(*rough, color="#7cc79a", linewidth=0, label=f"Spare: flank {areas.flank:.3g} mm²")
    axes.fill(*common_section(blank, mean).T, color="#eef0f3", linewidth=0)
    axes.plot(*finished, color="black", linewidth=1, label="Finished tooth")
    axes.set_aspect(1)
    axes.legend(
        fontsize=8,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        title="For half a tooth",
        title_fontsize=8,
    )
    label_axes(
        axes, f"{blank.gear.name.capitalize()}'s blank, mean section", "mm", "mm", grid=False
    )


def draw_teeth_in_mesh(axes: Axes, pair: Any) -> None:
    """The mid-face section of a pair on parallel axes, with the line of centres upright."""
    gears = (pair.pinion, pair.wheel)
    module = pair.module
    for gear, frame, color in zip(gears, pair.placements(), ("#e0ad54", "#a8b8cc"), strict=True):
        turns = np.exp(1j * math.tau * np.arange(gear.teeth) / gear.teeth)[:, None]
        ring = (turns * gear.outline()).ravel() * complex(*frame[:2, 0]) + frame[0, 3]
        axes.fill(ring.imag, ring.real, facecolor=color, edgecolor="black", linewidth=0.7)
    middle = pair.center_distance * pair.teeth[0] / sum(pair.teeth)
    axes.set(
        xlim=(-6 * module, 6 * module), ylim=(middle - 3 * module, middle + 3 * module), aspect=1
    )
    label_axes(axes, "Teeth in mesh, pinion below", "mm", "mm", grid=False)
