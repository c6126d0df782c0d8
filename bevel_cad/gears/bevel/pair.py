"""A straight bevel pair."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from bevel_cad.errors import refusal
from bevel_cad.gears.arrays import Array, placement, rotation_y, rotation_z
from bevel_cad.gears.bevel import limits
from bevel_cad.gears.bevel.clearance import body_clearance
from bevel_cad.gears.bevel.cones import Proportions
from bevel_cad.gears.bevel.gear import BevelGear, involute_reserve
from bevel_cad.gears.bevel.modification import Crowning, Modification, fill_modification
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.body import Body, read_bodies
from bevel_cad.gears.checks import Check, check_figures
from bevel_cad.gears.pairs import GearPair, last_passing, read_size
from bevel_cad.quantities import ANGLE, LENGTH, NUMBER, read_choice


class _System(NamedTuple):
    clearance: float
    constant_clearance: bool
    # The default shift is factor × teeth ** power × (1 − 1 / virtual ratio).
    shift_factor: float
    shift_power: float


SYSTEMS = {
    "gost": _System(0.2, True, 2.0, -0.5),
    "gleason": _System(0.188, True, 0.46, 0.0),
    "standard": _System(0.25, False, 0.0, 0.0),
}
# In modules.
DEFAULT_BACKLASH = 0.04


@dataclass(frozen=True, init=False)
class BevelPair(GearPair):
    """An immutable straight bevel pair, checked when it is made. The pinion drives.

    Lengths are in mm and angles in degrees; text such as "0.25 in" or "22°30'" is read too.
    `system` supplies `profile_shift` and `clearance` where they are left out. The attributes
    hold the values in force.
    """

    teeth: tuple[int, int]
    module: float
    face_width: float
    pressure_angle: float
    shaft_angle: float
    system: str
    profile_shift: float
    thickness_shift: float
    addendum: float
    clearance: float
    backlash: float
    modification: Modification | None
    bodies: tuple[Body, Body]

    if TYPE_CHECKING:
        pinion: BevelGear
        wheel: BevelGear
        _proportions: Proportions

    def __init__(
        self,
        teeth: Sequence[int],
        module: float | str | None = None,
        face_width: float | str | None = None,
        *,
        diametral_pitch: float | str | None = None,
        pressure_angle: float | str = 20.0,
        shaft_angle: float | str = 90.0,
        system: str = "gost",
        profile_shift: float | str | None = None,
        thickness_shift: float | str = 0.0,
        addendum: float | str = 1.0,
        clearance: float | str | None = None,
        backlash: float | str | None = None,
        modification: Modification | None = None,
        bodies: tuple[Body, Body] | None = None,
    ) -> None:
        given = {key: value for key, value in locals().items() if key != "self"}
        values = _read_values(given)
        proportions = _proportions(values)
        fillets = limits.checked_fillets(proportions)
        crowning = _crowning(proportions, modification)
        teeth_made = (
            Tooth(proportions.cones[0], fillets[0]),
            Tooth(proportions.cones[1], fillets[1], crowning),
        )
        if crowning and (fault := limits.tooth_fault(teeth_made[1])):
            raise refusal(
                "profile_crowning",
                crowning.profile_crowning,
                f"with half_length = {crowning.half_length:.4g}, {fault} on the wheel. "
                "Lower profile_crowning or marking_thickness, or raise half_length.",
            )
        pinion, wheel = map(BevelGear, teeth_made, values["bodies"])
        vars(self).update(
            values,
            profile_shift=proportions.profile_shift,
            modification=crowning.as_modification() if crowning else None,
            pinion=pinion,
            wheel=wheel,
            _proportions=proportions,
            _given=given | {"teeth": values["teeth"], "bodies": values["bodies"]},
        )
        # A body that does not fit is refused now, not when its solid is asked for.
        pinion.toothed_body()
        wheel.toothed_body()

    @property
    def outer_cone_distance(self) -> float:
        return self._proportions.outer_distance

    @property
    def mean_cone_distance(self) -> float:
        return self._proportions.mean_distance

    @property
    def contact_ratio(self) -> float:
        """Of the unmodified teeth, at the heel."""
        return self._contact_ratio_on(None)

    @property
    def mean_contact_ratio(self) -> float:
        return self._contact_ratio_on(self.mean_cone_distance)

    def _contact_ratio_on(self, distance: float | None) -> float:
        fillets = (self.pinion._tooth.fillet, self.wheel._tooth.fillet)
        return limits.contact_ratio(self._proportions, fillets, distance)

    def placements(self, rotation: float = 0.0) -> tuple[Array, Array]:
        """4 × 4 matrices that put pinion and wheel in mesh, with the pinion turned by `rotation`.

        The pinion's axis stays on +Z and the wheel's leans toward +X. The backlash is shared
        between both flanks.
        """
        turn = math.radians(ANGLE.read("rotation", rotation))
        wheel_turn = math.pi + math.pi / self.teeth[1] - turn / self.ratio
        lean = rotation_y(self._proportions.shaft_angle)
        return placement(rotation_z(turn)), placement(lean @ rotation_z(wheel_turn))

    @property
    def checks(self) -> tuple[Check, ...]:
        """Figures that a designer should look at. A failed check is a warning, not an error."""
        return (
            Check("contact_ratio", self.contact_ratio, 1.2, "", _CONTACT_REMEDY),
            Check(
                "cone_distance_per_face_width",
                self.outer_cone_distance / self.face_width,
                2.85,
                "",
                f"The toe is weak; shorten face_width to {0.35 * self.outer_cone_distance:.3g} mm.",
            ),
            *_gear_checks(self.pinion, self.wheel),
            *_gear_checks(self.wheel, self.pinion),
        )

    def as_dict(self) -> dict[str, object]:
        """Inputs, dimensions and checks, as `bevel-cad geometry --json` prints them."""
        keys = (
            "system pressure_angle shaft_angle addendum clearance "
            "thickness_shift backlash outer_cone_distance mean_cone_distance contact_ratio "
            "mean_contact_ratio"
        )
        return {
            **self._figures(keys),
            **({"modification": asdict(self.modification)} if self.modification else {}),
            **check_figures(self.checks),
        }


_CONTACT_REMEDY = "Use more teeth, a larger addendum or a smaller pressure_angle."


def _gear_checks(gear: BevelGear, mate: BevelGear) -> list[Check]:
    cones = gear._tooth.cones
    pair, name = cones.pair, gear.name
    more, less = ("Raise", "Lower") if cones.index == 0 else ("Lower", "Raise")
    toe_tip = cones.tip_point(pair.inner_distance)
    mate_root = pair.shaft_angle - cones.mate.root
    clearance = toe_tip.imag * math.sin(mate_root) - toe_tip.real * math.cos(mate_root)
    return [
        Check(
            f"{name}_tip_thickness",
            gear.tip_thickness,
            limits.ADVISED_TIP * pair.module,
            "mm",
            f"{less} profile_shift, or lower addendum.",
        ),
        Check(
            f"{name}_undercut_margin",
            involute_reserve(gear._tooth),
            0.0,
            "mm",
            f"The {name} is undercut. {more} profile_shift, or raise pressure_angle.",
        ),
        Check(f"{name}_tip_clearance", clearance, 0.1 * pair.module, "mm", "Raise clearance."),
        Check(
            f"{name}_body_clearance",
            body_clearance(gear, mate),
            0.0,
            "mm",
            f"The {mate.name} would hit the {name}'s web or body. Shorten the web, or trim the "
            f"{mate.name} with trim_diameter or front_distance.",
        ),
    ]


def _read_values(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments as checked numbers; only `profile_shift` may still be None."""
    teeth, module, face_width = read_size(given)
    system = read_choice("system", given["system"], SYSTEMS)
    clearance = NUMBER.read_optional("clearance", given["clearance"], 0.02, 1)
    backlash = LENGTH.read_optional("backlash", given["backlash"], 0, module)
    return {
        "teeth": teeth,
        "module": module,
        "face_width": face_width,
        "pressure_angle": ANGLE.read("pressure_angle", given["pressure_angle"], 10, 45),
        "shaft_angle": ANGLE.read("shaft_angle", given["shaft_angle"], 10, 170),
        "system": system,
        "profile_shift": NUMBER.read_optional("profile_shift", given["profile_shift"], -1.5, 1.5),
        "thickness_shift": NUMBER.read("thickness_shift", given["thickness_shift"], -1, 1),
        "addendum": NUMBER.read("addendum", given["addendum"], limits.LEAST_ADDENDUM, 2),
        "clearance": SYSTEMS[system].clearance if clearance is None else clearance,
        "backlash": DEFAULT_BACKLASH * module if backlash is None else backlash,
        "bodies": read_bodies(given["bodies"]),
    }


def _proportions(values: dict[str, Any]) -> Proportions:
    system = SYSTEMS[values["system"]]
    same = ("teeth", "module", "face_width", "thickness_shift", "addendum", "clearance", "backlash")
    pair = Proportions(
        **{key: values[key] for key in same},
        pressure_angle=math.radians(values["pressure_angle"]),
        shaft_angle=math.radians(values["shaft_angle"]),
        constant_clearance=system.constant_clearance,
        profile_shift=values["profile_shift"] or 0.0,
    )
    if values["profile_shift"] is None:
        return dataclasses.replace(pair, profile_shift=_default_shift(pair, system))
    return pair


def _default_shift(pair: Proportions, system: _System) -> float:
    """The system's shift for the smaller gear, cut back to keep that gear's tip thick enough."""
    small, large = sorted(pair.cones, key=lambda cones: cones.teeth)
    inverse_ratio = small.teeth * math.cos(large.pitch) / (large.teeth * math.cos(small.pitch))
    shift = system.shift_factor * small.teeth**system.shift_power * (1 - max(inverse_ratio, 0))
    shift = (1 - 2 * small.index) * min(shift, 0.9 * pair.addendum)

    def thick_enough(trial: float) -> bool:
        cones = dataclasses.replace(pair, profile_shift=trial).cones[small.index]
        return cones.tip_thickness >= limits.ADVISED_TIP * pair.module

    return shift if thick_enough(shift) else last_passing(thick_enough, 0.0, shift)


def _crowning(pair: Proportions, modification: object) -> Crowning | None:
    if modification is None:
        return None
    if not isinstance(modification, Modification):
        raise refusal("modification", modification, "give a Modification, or None.")
    return fill_modification(pair, modification)
