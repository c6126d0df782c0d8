"""The figures of one cylindrical gear, with its inspection sizes (GOST 16532)."""

import math

from bevel_cad.gears.cylindrical.layout import GearLayout, inverse_involute
from bevel_cad.gears.generating import Profile

# In modules.
_PIN = 1.732


def gear_figures(gear: GearLayout, profile: Profile) -> dict[str, object]:
    pair, alpha = gear.pair, gear.pair.pressure_angle
    chord = gear.thickness * math.cos(alpha) ** 2
    figures = {
        "profile_shift": gear.shift,
        "reference_diameter": 2 * gear.radius,
        "base_diameter": 2 * gear.base_radius,
        "working_diameter": 2 * gear.base_radius / math.cos(pair.working_angle),
        "tip_diameter": 2 * gear.tip_radius,
        "form_diameter": 2 * profile.form_radius,
        "root_diameter": 2 * gear.root_radius,
        "tip_thickness": gear.tip_thickness,
        "specific_sliding": gear.sliding,
        "tip_curvature_radius": gear.tip_roll,
        "active_curvature_radius": gear.active_roll,
        "form_curvature_radius": gear.form_roll,
        "constant_chord": chord,
        "constant_chord_height": gear.tip_radius - gear.radius - chord * math.tan(alpha) / 2,
        "pin_diameter": _PIN * pair.module,
        "size_over_pins": _over_pins(gear),
    }
    if not pair.cutter:
        figures["least_shift"] = (
            gear.shift - gear.form_roll * math.sin(pair.transverse_angle) / pair.module
        )
    count, span = _span(gear)
    numbers = {key: float(value) for key, value in figures.items()}
    return numbers | {"span_teeth": count, "span": span, "undercut": bool(gear.form_roll < 0)}


def _span(gear: GearLayout) -> tuple[int, float]:
    """Over as many teeth as makes the anvils touch nearest to the shifted reference circle."""
    pair, cosine = gear.pair, math.cos(gear.pair.base_helix)
    radius = max(gear.radius + gear.shift * pair.module, gear.base_radius)
    wanted = math.sqrt(radius**2 - gear.base_radius**2) / gear.base_radius / cosine**2
    count = max(round((wanted - gear.base_half_angle) * gear.teeth / math.pi + 1), 2)
    angle = gear.base_half_angle + (count - 1) * math.pi / gear.teeth
    return count, float(2 * gear.base_radius * angle * cosine)


def _over_pins(gear: GearLayout) -> float:
    """For a helical gear, over balls."""
    pin = _PIN * gear.pair.module
    offset = pin / (2 * gear.base_radius * math.cos(gear.pair.base_helix))
    centers = (
        2
        * gear.base_radius
        / math.cos(inverse_involute(gear.base_half_angle + offset - math.pi / gear.teeth))
    )
    return centers * (math.cos(math.pi / 2 / gear.teeth) if gear.teeth % 2 else 1) + pin
