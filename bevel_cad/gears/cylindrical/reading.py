"""A cylindrical pair's arguments, checked and turned into its layout."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bevel_cad.errors import refusal
from bevel_cad.gears.cylindrical.cutting import cutter_tip
from bevel_cad.gears.cylindrical.layout import GearLayout, Layout, ShaperCutter
from bevel_cad.gears.cylindrical.limits import hard_limits
from bevel_cad.gears.pairs import more_teeth, read_size
from bevel_cad.quantities import ANGLE, LENGTH, NUMBER, for_both, read_two, round_down
from bevel_cad.remedies import Changes, mendable, past_limit

SHIFT_RANGE = (-2.5, 3.5)


def read_layout(given: dict[str, Any]) -> Layout:
    """Checked arguments; the shifts need not give workable teeth."""
    teeth, module, face_width = read_size(given)
    if not isinstance(given["cutter"], ShaperCutter | None):
        raise refusal("cutter", given["cutter"], "give a ShaperCutter, or None for a rack.")
    asked = (0, 0) if given["profile_shift"] is None else given["profile_shift"]
    x1, x2 = (
        NUMBER.read("profile_shift", x, *SHIFT_RANGE)
        for x in read_two("profile_shift", asked, "[0.3, -0.3]")
    )
    first, second = (
        NUMBER.read("addendum", x, 0.3, 2) for x in for_both("addendum", given["addendum"])
    )
    layout = Layout(
        teeth,
        module,
        face_width,
        math.radians(ANGLE.read("pressure_angle", given["pressure_angle"], 10, 35)),
        math.radians(ANGLE.read("helix_angle", given["helix_angle"], -45, 45)),
        (x1, x2),
        (first, second),
        NUMBER.read("clearance", given["clearance"], 0.05, 1),
        NUMBER.read_optional("root_radius", given["root_radius"], 0.02, 1),
        LENGTH.read("backlash", given["backlash"], 0, module),
        given["cutter"],
    )
    slope = abs(math.tan(layout.helix_angle))
    if slope * face_width > math.pi * layout.gears[0].radius:
        widest = round_down(math.pi * layout.gears[0].radius / slope)
        problem = f"a tooth would wind more than half way round. The largest is {widest:g} mm."
        raise past_limit("face_width", face_width, problem, widest)
    for gear in layout.gears:
        _check_tool(gear)
    distance = LENGTH.read_optional("center_distance", given["center_distance"], 0)
    return layout if distance is None else _at_distance(layout, distance, given)


def _check_tool(gear: GearLayout) -> None:
    pair = gear.pair
    if pair.cutter and cutter_tip(gear).azimuth < 1e-4:
        proposals: list[Changes] = [
            *({"cutter.tip_radius": r} for r in (0.1, 0.05, 0.02) if r < pair.cutter.tip_radius),
            *({"cutter.profile_shift": x} for x in (0.2, 0, -0.2) if x < pair.cutter.profile_shift),
            *({"addendum": height} for height in (1, 0.9, 0.8, 0.7, 0.6, 0.5)),
        ]
        problem = "the cutter's tips are too narrow."
        raise mendable("cutter.tip_radius", pair.cutter.tip_radius, problem, lambda: proposals)
    if not pair.cutter and gear.largest_rounding < 0.02:
        most = round_down((math.pi / 4 - 0.02) / math.tan(pair.pressure_angle) - pair.clearance)
        problem = f"the rack would be pointed. The largest is {most:g}."
        raise past_limit("addendum", pair.addenda, problem, most)
    if not pair.cutter and gear.rounding > gear.largest_rounding:
        most = round_down(min(each.largest_rounding for each in pair.gears))
        problem = f"the rack's tip takes at most {most:g}."
        raise past_limit("root_radius", pair.root_radius, problem, most)


def _at_distance(layout: Layout, distance: float, given: dict[str, Any]) -> Layout:
    """The layout at a centre distance, or an error that names the limit in the way."""
    total = float(layout.shift_sum_for(distance))
    x1 = np.linspace(*SHIFT_RANGE, 601)
    slacks = hard_limits(replace(layout, shifts=(x1, np.clip(total - x1, -20, 20))))
    least = np.min(list(slacks.values()), axis=0)
    if least.max() < 0 or not 2 * SHIFT_RANGE[0] < total < 2 * SHIFT_RANGE[1]:
        x1, x2 = np.meshgrid(x1[::5], x1[::5])
        plane = replace(layout, shifts=(x1, x2))
        works = np.min(list(hard_limits(plane).values()), axis=0) >= 0
        reach = plane.center_distance[works]
        binding = min(slacks, key=lambda name: slacks[name][least.argmax()])
        problem = f"no shifts give this; the binding limit is: {binding}."
        if not works.any():
            raise mendable("center_distance", distance, problem, lambda: more_teeth(given))
        problem += f" About {reach.min():.5g} to {reach.max():.5g} mm works."
        # The ends of that range are barely workable, so the proposals lie inside it.
        inside = np.percentile(reach, (10, 30, 50) if distance < reach.mean() else (90, 70, 50))
        distances = [float(f"{size:.4g}") for size in inside]

        def proposals() -> Iterator[Changes]:
            yield from ({"center_distance": size} for size in distances)
            for size in distances:
                shifts = _at_distance(layout, size, given | {"profile_shift": None}).shifts
                yield {"center_distance": size, "profile_shift": [round(x, 4) for x in shifts]}

        raise mendable("center_distance", distance, problem, proposals)
    # Evenly, unless that is close to a limit.
    merit = np.minimum(least, 0.2) - 1e-3 * np.abs(x1 - total / 2)
    split_freely = given["profile_shift"] is None
    chosen = round(float(x1[merit.argmax()]), 2) if split_freely else layout.shifts[0]
    return replace(layout, shifts=(chosen, total - chosen))
