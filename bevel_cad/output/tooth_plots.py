"""Plots of tooth shapes: the basic rack and the forging allowance."""

import math

import numpy as np
from matplotlib.axes import Axes

from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.sections import common_section, developed_section
from bevel_cad.output.plotting import GREY, label_axes


def draw_rack(axes: Axes, pressure_angle: float, addendum: float, dedendum: float) -> None:
    """In modules; the angle is in degrees."""
    heights = np.array([-dedendum, addendum, addendum, -dedendum])
    half = math.pi / 4 - heights * math.tan(math.radians(pressure_angle))
    x = (np.array([-1, -1, 1, 1]) * half + math.pi * np.arange(-1, 2)[:, None]).ravel()
    axes.fill_between(x, np.tile(heights, 3), -dedendum - 0.3, color="#eef0f3")
    axes.plot(x, np.tile(heights, 3), color="black")
    axes.axhline(0, color=GREY, linestyle="-.", linewidth=0.8)
    axes.set_aspect(1)
    title = f"Basic rack: {pressure_angle:g}°, addendum {addendum:.4g}, dedendum {dedendum:.4g}"
    label_axes(axes, title, "Modules", "Modules", grid=False)


def draw_allowance(axes: Axes, blank: Blank) -> None:
    mean, areas = blank._tooth.cones.pair.mean_distance, blank.areas()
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
