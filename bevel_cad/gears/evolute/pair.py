"""A pair of evolute gears."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import brentq

from bevel_cad.errors import refusal
from bevel_cad.gears.arrays import Array
from bevel_cad.gears.body import Body, read_bodies
from bevel_cad.gears.checks import Check, check_figures
from bevel_cad.gears.evolute.rack import Rack, read_rack
from bevel_cad.gears.pairs import GearPair, last_passing, read_size
from bevel_cad.gears.spur import SpurGear, deepest_overlap, parallel_placements
from bevel_cad.quantities import LENGTH, NUMBER, round_down

_LEAST_ADDENDUM = 0.2


@dataclass(frozen=True, init=False)
class EvolutePair(GearPair):
    """An immutable spur pair cut by a polynomial rack and its complement. The pinion drives.

    `rack` is "one-sided", "two-sided", or the coefficients of x, x², … Left out, `addendum` is 1
    and `clearance` 0.25, or as much as the rack and the teeth allow.
    """

    teeth: tuple[int, int]
    module: float
    face_width: float
    rack: tuple[float, ...]
    addendum: float
    clearance: float
    backlash: float
    bodies: tuple[Body, Body]

    if TYPE_CHECKING:
        pinion: SpurGear
        wheel: SpurGear

    def __init__(
        self,
        teeth: Sequence[int],
        module: float | str | None = None,
        face_width: float | str | None = None,
        *,
        diametral_pitch: float | str | None = None,
        rack: str | Sequence[float] = "one-sided",
        addendum: float | None = None,
        clearance: float | None = None,
        backlash: float | str = 0.0,
        bodies: tuple[Body, Body] | None = None,
    ) -> None:
        given = {key: value for key, value in locals().items() if key != "self"}
        counts, size, width = read_size(given)
        first = read_rack(rack)
        racks = (first, first.complement)
        height = _addendum(
            racks, counts, NUMBER.read_optional("addendum", addendum, _LEAST_ADDENDUM, 2)
        )
        most = round_down(min(item.largest_clearance(height) for item in racks))
        vars(self).update(
            teeth=counts,
            module=size,
            face_width=width,
            rack=first.coefficients,
            addendum=height,
            clearance=min(0.25, most)
            if clearance is None
            else NUMBER.read("clearance", clearance, 0.05, most),
            backlash=LENGTH.read("backlash", backlash, 0, size / 2),
            bodies=read_bodies(bodies),
            _given=given,
        )
        pinion, wheel = (self._gear(index, rack) for index, rack in enumerate(racks))
        vars(self).update(pinion=pinion, wheel=wheel)
        if (
            max(
                deepest_overlap(*gears, self.center_distance)
                for gears in ((pinion, wheel), (wheel, pinion))
            )
            > 1e-5
        ):
            raise refusal(
                "addendum", height, "a tip would cut into the mate. Lower it, or use more teeth."
            )

    def _gear(self, index: int, rack: Rack) -> SpurGear:
        name, teeth, module = ("pinion", "wheel")[index], self.teeth[index], self.module
        profile = rack.cut(teeth, module, self.addendum, self.clearance, self.backlash / module / 4)
        tip = 2 * profile.tip_radius * float(profile.half_angle(profile.tip_radius))
        if tip < 0.02 * module:
            raise refusal(
                "addendum",
                self.addendum,
                f"the {name}'s teeth would be pointed. Lower it, or the backlash.",
            )
        figures: dict[str, object] = {
            "reference_diameter": module * teeth,
            "tip_diameter": 2 * profile.tip_radius,
            "form_diameter": 2 * profile.form_radius,
            "root_diameter": 2 * profile.root_radius,
            "reference_thickness": (math.pi * module - self.backlash) / 2,
            "tip_thickness": tip,
        }
        data: dict[str, object] = {"module": module, "teeth_of_the_mate": self.teeth[1 - index]}
        data |= {
            f"rack_coefficient_{power}": value for power, value in enumerate(rack.coefficients, 1)
        }
        data |= {"center_distance": self.center_distance, "backlash_of_the_pair": self.backlash}
        return SpurGear(
            name,
            teeth,
            module,
            self.face_width,
            self.bodies[index],
            profile,
            figures,
            "Evolute",
            data,
        )

    @property
    def center_distance(self) -> float:
        return self.module * sum(self.teeth) / 2

    @property
    def pressure_angle(self) -> float:
        """At the pitch point."""
        return math.degrees(math.atan(self.rack[0]))

    @property
    def _active_heights(self) -> tuple[float, float]:
        """The rack's heights at which the wheel's tip and the pinion's tip are in contact."""
        slope = Rack(self.rack).flank.deriv()

        def at_tip(teeth: int, sign: int) -> float:
            def above(x: float) -> float:
                return math.hypot(teeth / 2 + x, x / slope(sign * x)) - teeth / 2 - self.addendum

            return sign * brentq(above, 0, self.addendum, xtol=1e-14)

        return at_tip(self.teeth[1], -1), at_tip(self.teeth[0], 1)

    @property
    def contact_ratio(self) -> float:
        return float(np.ptp(Rack(self.rack).travel(np.array(self._active_heights)))) / math.pi

    def placements(self, rotation: float = 0.0) -> tuple[Array, Array]:
        """4 × 4 matrices that put the gears in mesh, with the wheel's axis along +X."""
        return parallel_placements(self.teeth, self.center_distance, rotation)

    @property
    def checks(self) -> tuple[Check, ...]:
        return (
            Check(
                "contact_ratio", self.contact_ratio, 1.2, "", "Use more teeth or a flatter rack."
            ),
            *(
                Check(
                    f"{gear.name}_tip_thickness",
                    gear.tip_thickness,
                    0.2 * self.module,
                    "mm",
                    "Lower addendum.",
                )
                for gear in (self.pinion, self.wheel)
            ),
        )

    def as_dict(self) -> dict[str, object]:
        """Inputs, dimensions and checks, as `bevel-cad geometry --json` prints them."""
        keys = "rack addendum clearance backlash pressure_angle center_distance contact_ratio"
        return self._figures(keys) | check_figures(self.checks)


def _addendum(racks: tuple[Rack, Rack], teeth: tuple[int, int], asked: float | None) -> float:
    """The addendum asked for or, by default, the largest up to 1 that works."""
    usable = racks[0].usable_height
    faults: dict[str, Callable[[float], bool]] = {
        f"the rack's flank folds back {usable:.3f} modules from its pitch line": lambda h: (
            h > usable
        ),
        "the rack's teeth would be pointed": lambda h: (
            min(r.largest_clearance(h) for r in racks) < 0.06
        ),
        "the pinion would be undercut": lambda h: racks[0].undercuts(teeth[0], h),
        "the wheel would be undercut": lambda h: racks[1].undercuts(teeth[1], h),
    }

    def fault(height: float) -> str | None:
        return next((reason for reason, fails in faults.items() if fails(height)), None)

    wanted = asked or 1.0
    if (reason := fault(wanted)) is None:
        return wanted
    if fault(_LEAST_ADDENDUM):
        raise refusal(
            "rack",
            racks[0].coefficients,
            f"{fault(_LEAST_ADDENDUM)}. Use more teeth, or a straighter and steeper rack.",
        )
    largest = round_down(last_passing(lambda height: not fault(height), _LEAST_ADDENDUM, wanted))
    if asked:
        raise refusal(
            "addendum", asked, f"{reason}. The largest addendum that works is {largest:g}."
        )
    return largest
