"""An external involute spur or helical pair."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bevel_cad.errors import InputError, refusal
from bevel_cad.gears.arrays import Array
from bevel_cad.gears.body import Body, read_bodies
from bevel_cad.gears.checks import Check, check_figures
from bevel_cad.gears.cylindrical.cutting import cut_profile, cutter_tip
from bevel_cad.gears.cylindrical.layout import GearLayout, Layout, ShaperCutter
from bevel_cad.gears.cylindrical.limits import hard_limits
from bevel_cad.gears.cylindrical.sizes import gear_figures
from bevel_cad.gears.pairs import GearPair, read_size
from bevel_cad.gears.spur import SpurGear, deepest_overlap, parallel_placements
from bevel_cad.quantities import ANGLE, LENGTH, NUMBER, read_two, round_down

SHIFT_RANGE = (-2.5, 3.5)
_CONTOUR = "`bevel-cad contour` shows the shifts that work."


@dataclass(frozen=True, init=False)
class CylindricalPair(GearPair):
    """An immutable spur or helical pair, checked when it is made. The pinion drives.

    `module` and `pressure_angle` are normal ones; a positive `helix_angle` makes the pinion
    right-handed. With `center_distance`, the pinion's shift is kept and the wheel's follows.
    `addendum` is one coefficient or two. Without a `cutter`, a rack cuts the teeth.
    """

    teeth: tuple[int, int]
    module: float
    face_width: float
    pressure_angle: float
    helix_angle: float
    profile_shift: tuple[float, float]
    center_distance: float
    addendum: tuple[float, float]
    clearance: float
    root_radius: float | None
    backlash: float
    cutter: ShaperCutter | None
    bodies: tuple[Body, Body]

    if TYPE_CHECKING:
        pinion: SpurGear
        wheel: SpurGear
        _layout: Layout

    def __init__(
        self,
        teeth: Sequence[int],
        module: float | str | None = None,
        face_width: float | str | None = None,
        *,
        diametral_pitch: float | str | None = None,
        pressure_angle: float | str = 20.0,
        helix_angle: float | str = 0.0,
        profile_shift: Sequence[float] | None = None,
        center_distance: float | str | None = None,
        addendum: float | Sequence[float] = 1.0,
        clearance: float = 0.25,
        root_radius: float | None = None,
        backlash: float | str = 0.0,
        cutter: ShaperCutter | None = None,
        bodies: tuple[Body, Body] | None = None,
    ) -> None:
        given = {key: value for key, value in locals().items() if key != "self"}
        layout, both = read_layout(given), read_bodies(bodies)
        pinion, wheel = map(_gear, layout.gears, both)
        for gear, mate in ((pinion, wheel), (wheel, pinion)):
            depth = deepest_overlap(gear, mate, layout.center_distance)
            if depth > 1e-5:
                problem = f"the {mate.name}'s tip would cut {depth:.2g} mm into the {gear.name}"
                raise _blocked(layout, f"interference: {problem}")
        vars(self).update(
            {key: getattr(layout, key) for key in ("teeth", "module", "face_width", "clearance")},
            pressure_angle=ANGLE.read("pressure_angle", pressure_angle),
            helix_angle=ANGLE.read("helix_angle", helix_angle),
            profile_shift=layout.shifts,
            center_distance=float(layout.center_distance),
            addendum=layout.addenda,
            root_radius=layout.root_radius,
            backlash=layout.backlash,
            cutter=cutter,
            bodies=both,
            pinion=pinion,
            wheel=wheel,
            _layout=layout,
            _given=given,
        )

    @property
    def working_pressure_angle(self) -> float:
        return math.degrees(self._layout.working_angle)

    @property
    def contact_ratio(self) -> float:
        """Transverse, from tip to tip; an undercut that shortens it fails a check."""
        return float(self._layout.contact_ratio)

    @property
    def overlap_ratio(self) -> float:
        return self._layout.overlap_ratio

    def placements(self, rotation: float = 0.0) -> tuple[Array, Array]:
        """4 × 4 matrices that put the gears in mesh, with the wheel's axis along +X."""
        return parallel_placements(self.teeth, self.center_distance, rotation)

    @property
    def checks(self) -> tuple[Check, ...]:
        checks = [
            Check(
                "contact_ratio",
                self.contact_ratio,
                1.0 if self.overlap_ratio > 1 else 1.2,
                "",
                _CONTOUR,
            )
        ]
        for gear, made in zip(self._layout.gears, (self.pinion, self.wheel), strict=True):
            start = math.sqrt(max(made._profile.form_radius**2 - gear.base_radius**2, 0))
            more = f"Raise the {gear.name}'s profile_shift."
            checks += [
                Check(
                    f"{gear.name}_tip_thickness",
                    gear.tip_thickness,
                    0.2 * self.module,
                    "mm",
                    _CONTOUR,
                ),
                Check(
                    f"{gear.name}_undercut_margin",
                    gear.form_roll,
                    0,
                    "mm",
                    f"It is undercut. {more}",
                ),
                Check(
                    f"{gear.name}_active_margin",
                    gear.active_roll - start,
                    0,
                    "mm",
                    f"Contact runs off its involute. {more}",
                ),
            ]
        return tuple(checks)

    def as_dict(self) -> dict[str, object]:
        """Inputs, dimensions and checks, as `bevel-cad geometry --json` prints them."""
        keys = (
            "pressure_angle helix_angle addendum clearance backlash center_distance "
            "working_pressure_angle contact_ratio overlap_ratio"
        )
        results: dict[str, Any] = self._figures(keys) | check_figures(self.checks)
        asked = self._given["profile_shift"]
        if asked is not None and abs(NUMBER.read("", asked[1]) - self.profile_shift[1]) > 1e-3:
            shifts = f"{self.profile_shift[1]:.4f}, not {asked[1]}"
            note = f"center_distance sets the wheel's profile_shift to {shifts}."
            results["warnings"].append(note)
        return results


def read_layout(given: dict[str, Any]) -> Layout:
    """Checked arguments; the shifts need not give workable teeth."""
    teeth, module, face_width = read_size(given)
    if not isinstance(given["cutter"], ShaperCutter | None):
        raise refusal("cutter", given["cutter"], "give a ShaperCutter, or None for a rack.")
    addenda = (
        given["addendum"]
        if isinstance(given["addendum"], list | tuple)
        else [given["addendum"]] * 2
    )
    asked = (0, 0) if given["profile_shift"] is None else given["profile_shift"]
    x1, x2 = (
        NUMBER.read("profile_shift", x, *SHIFT_RANGE)
        for x in read_two("profile_shift", asked, "[0.3, -0.3]")
    )
    first, second = (
        NUMBER.read("addendum", x, 0.3, 2) for x in read_two("addendum", addenda, "[1, 1]")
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
    if abs(math.tan(layout.helix_angle)) * face_width > math.pi * layout.gears[0].radius:
        raise refusal(
            "face_width", face_width, "a tooth would wind more than half way round. Narrow it."
        )
    for gear in layout.gears:
        _check_tool(gear)
    distance = LENGTH.read_optional("center_distance", given["center_distance"], 0)
    return (
        layout
        if distance is None
        else _at_distance(layout, distance, given["profile_shift"] is None)
    )


def _check_tool(gear: GearLayout) -> None:
    pair = gear.pair
    if pair.cutter and cutter_tip(gear).azimuth < 1e-4:
        problem = "the cutter's tips are too narrow. Lower its profile_shift or tip_radius."
        raise refusal("cutter.tip_radius", pair.cutter.tip_radius, problem)
    if not pair.cutter and gear.largest_rounding < 0.02:
        most = round_down((math.pi / 4 - 0.02) / math.tan(pair.pressure_angle) - pair.clearance)
        raise refusal(
            "addendum", pair.addenda, f"the rack would be pointed. The largest is {most:g}."
        )
    if not pair.cutter and gear.rounding > gear.largest_rounding:
        problem = f"the rack's tip takes at most {round_down(gear.largest_rounding):g}."
        raise refusal("root_radius", pair.root_radius, problem)


def _at_distance(layout: Layout, distance: float, split_freely: bool) -> Layout:
    """The layout at a centre distance, or an error that names the limit in the way."""
    total, x1 = float(layout.shift_sum_for(distance)), np.linspace(*SHIFT_RANGE, 601)
    slacks = hard_limits(replace(layout, shifts=(x1, np.clip(total - x1, -20, 20))))
    least = np.min(list(slacks.values()), axis=0)
    if least.max() < 0 or not 2 * SHIFT_RANGE[0] < total < 2 * SHIFT_RANGE[1]:
        x1, x2 = np.meshgrid(x1[::5], x1[::5])
        plane = replace(layout, shifts=(x1, x2))
        works = np.min(list(hard_limits(plane).values()), axis=0) >= 0
        reach = plane.center_distance[works]
        binding = min(slacks, key=lambda name: slacks[name][least.argmax()])
        advice = (
            f"About {reach.min():.5g} to {reach.max():.5g} mm works."
            if works.any()
            else "Use more teeth."
        )
        raise refusal(
            "center_distance",
            distance,
            f"no shifts give this; the binding limit is: {binding}. {advice}",
        )
    # Evenly, unless that is close to a limit.
    merit = np.minimum(least, 0.2) - 1e-3 * np.abs(x1 - total / 2)
    chosen = round(float(x1[merit.argmax()]), 2) if split_freely else layout.shifts[0]
    return replace(layout, shifts=(chosen, total - chosen))


def _blocked(layout: Layout, problem: str) -> InputError:
    return refusal("profile_shift", layout.shifts, f"{problem}. {_CONTOUR}")


def _gear(gear: GearLayout, body: Body) -> SpurGear:
    pair, module = gear.pair, gear.pair.module
    for failed, problem in (
        (pair.working_angle < 0.02, "the sum of shifts is too low for the gears to mesh"),
        (gear.root_radius < 0.1 * gear.radius, f"the {gear.name}'s roots would reach its axis"),
        (gear.tip_thickness < 0.02 * module, f"the {gear.name}'s teeth would be pointed"),
        (gear.trim_margin < 0, f"the cutter would trim the {gear.name}'s tips"),
        (pair.contact_ratio < 0.3, "the teeth would hardly touch"),
    ):
        if failed:
            raise _blocked(pair, problem)
    profile = cut_profile(gear)
    if (
        profile.form_radius > gear.tip_radius - 0.05 * module
        or profile.points().half_angle.min() < 0.02 / gear.teeth
    ):
        raise _blocked(pair, f"the tool would leave no flank on the {gear.name}")
    twist = (1 - 2 * gear.index) * math.tan(pair.helix_angle) / gear.radius
    data = {
        "normal_module": module,
        "pressure_angle": math.degrees(pair.pressure_angle),
        "helix_angle": abs(math.degrees(pair.helix_angle)),
        "hand": "right" if twist > 0 else "left" if twist else None,
        "tool": f"shaper, {pair.cutter.teeth} teeth" if pair.cutter else "rack",
        "tool_addendum_factor": gear.tool_depth,
        "tool_rounding_factor": float(gear.rounding),
        "teeth_of_the_mate": gear.mate.teeth,
        "center_distance": float(pair.center_distance),
        "backlash_of_the_pair": pair.backlash,
    }
    family, figures = "Helical" if twist else "Spur", gear_figures(gear, profile)
    return SpurGear(
        gear.name, gear.teeth, module, pair.face_width, body, profile, figures, family, data, twist
    )
