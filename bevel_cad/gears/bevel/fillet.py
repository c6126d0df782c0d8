"""The root fillet: a cubic in (cone angle, azimuth), tangent to the flank and the root cone.

It is the same on every sphere. Of a family of such cubics that clear the path of the mate's
tip, the roundest one that takes the least from the tooth's neck is used.
"""

import math
from dataclasses import dataclass

import numpy as np

from bevel_cad.gears.arrays import Array, Values
from bevel_cad.gears.bevel import involute
from bevel_cad.gears.bevel.cones import Cones

# In modules: half the narrowest root land, the least neck, and the room left for the mate's tip.
_HALF_LAND = 0.02
_HALF_NECK = 0.1
_TIP_ROOM = 0.02
# How much radius is worth a unit of neck, and a unit of involute.
_NECK_WEIGHT = 4.0
_INVOLUTE_WEIGHT = 2.0
# The involute has a cusp on the base cone, so it starts at least this share of the pitch arc up.
LEAST_START = 0.03


@dataclass(frozen=True)
class Fillet:
    """The parameter t runs from 0 on the root cone to 1 at the involute's lower end."""

    start_arc: float
    root: float
    # Bézier ordinates: two heights above the root cone (the first two are zero), four azimuths.
    heights: tuple[float, float]
    azimuths: tuple[float, float, float, float]
    # The least concave radius, on the unit sphere.
    radius: float

    @property
    def top(self) -> float:
        """The cone angle of the involute's lower end."""
        return self.root + self.heights[1]

    def cone_angle(self, t: Values) -> Values:
        return self.root + _bezier((0, 0, *self.heights), t)

    def half_angle(self, t: Values) -> Values:
        return _bezier(self.azimuths, t)

    def parameter(self, cone_angle: Values) -> Values:
        handle, height = self.heights
        rise = np.clip(cone_angle - self.root, 0, height)
        # The square root below would turn rounding noise on the root cone into a real step.
        target = np.sqrt(np.where(rise < 1e-13, 0, rise))
        t = target / math.sqrt(height)
        for _ in range(30):
            factor = np.sqrt(3 * handle + (height - 3 * handle) * t)
            step = (t * factor - target) / (factor + t * (height - 3 * handle) / (2 * factor))
            t = np.clip(t - step, 0, 1)
            if np.all(np.abs(step) < 1e-13):
                break
        return t


def _bezier(ordinates: tuple[Values, ...], t: Values) -> Values:
    first, second, third, fourth = ordinates
    s = 1 - t
    return s * s * (s * first + 3 * t * second) + t * t * (3 * s * third + t * fourth)


def _bezier_rates(ordinates: tuple[Values, ...], t: Values) -> tuple[Values, Values]:
    a, b, c = (ordinates[i + 1] - ordinates[i] for i in range(3))
    s = 1 - t
    return 3 * (s * s * a + 2 * s * t * b + t * t * c), 6 * (s * (b - a) + t * (c - b))


def tip_path(cones: Cones, cone_angle: Values, crown: float) -> Values:
    """The largest half-angle that the mate's crown leaves free, with the flanks in contact.

    The crown and the two axes make a spherical triangle, whose angles at the axes say how
    far each gear has turned. Below the crown's deepest point, the value there is returned.
    """
    mate, shaft = cones.mate, cones.pair.shaft_angle
    own = np.maximum(cone_angle, shaft - crown)

    def corner(adjacent: Values, opposite: Values) -> Values:
        cosine = np.cos(opposite) - np.cos(adjacent) * math.cos(shaft)
        return np.arccos(np.clip(cosine / (np.sin(adjacent) * math.sin(shaft)), -1, 1))

    ratio = mate.teeth / cones.teeth
    tight = mate.involute_half_angle(involute.roll_arc(mate.base, crown)) + (
        cones.pair.backlash / (cones.pair.module * mate.teeth)
    )
    swing = corner(own, crown) - ratio * corner(crown, own)
    return math.pi / cones.teeth - ratio * tight - np.abs(swing)


def usual_start(cones: Cones) -> Values:
    """The roll arc at which the involute begins, unless the gear is undercut."""
    # A crown gear of the mate's addendum reaches lower than any other mate.
    depth = np.sin(cones.mate.crown - cones.mate.pitch) / np.sin(cones.pair.pressure_angle)
    by_crown_gear = cones.pitch_arc - np.arcsin(np.clip(depth, -1, 1))
    floor = np.maximum(cones.mating_arc(cones.mate.crown) / 2, LEAST_START * cones.pitch_arc)
    return np.maximum(by_crown_gear, floor)


def design_fillet(cones: Cones) -> Fillet | None:
    """The fillet for a gear, or None where no fillet fits."""
    start, active = float(usual_start(cones)), float(cones.mating_arc(cones.mate.crown))
    if start <= active + 1e-9 and (found := _best_from(cones, start, shoulder=1.0)):
        return found[1]

    # Undercut: give up as little of the involute as buys a good fillet.
    module = cones.pair.module / cones.pair.outer_distance
    tip_arc = float(involute.roll_arc(cones.base, cones.crown))
    options = []
    for arc in np.linspace(start, start + 0.7 * (tip_arc - start), 22):
        if found := _best_from(cones, float(arc), shoulder=0.01):
            options.append((found[0] - _INVOLUTE_WEIGHT * found[1].top / module, found[1]))
            if len(options) == 6:
                break
    return max(options, key=lambda option: option[0])[1] if options else None


def _best_from(cones: Cones, start: float, shoulder: float) -> tuple[float, Fillet] | None:
    """The best fillet that leaves the involute at a roll arc, with its score.

    `shoulder` is the sharpest convex radius that costs nothing, as a share of the concave one.
    """
    module = cones.pair.module / cones.pair.outer_distance
    top = float(involute.cone_angle(cones.base, start))
    height = top - cones.root
    if height < 0.01 * module:
        return None
    top_azimuth = float(cones.involute_half_angle(start))
    lean = float(
        involute.unwound_rate(cones.base, start) / involute.cone_angle_rate(cones.base, start)
    )
    widest = math.pi / cones.teeth - _HALF_LAND * module / math.sin(cones.root)
    free = tip_path(cones, np.linspace(cones.root, top, 30), cones.mate.crown)
    narrowest = min(top_azimuth, float(free.min()))
    widest = min(widest, top_azimuth + 5 * height / math.sin(top))
    cut_through = narrowest * math.sin(top) < _HALF_NECK * module
    if widest <= narrowest or cut_through or free[-1] < top_azimuth - 1e-12:
        return None

    foot, run, handle = (
        grid.reshape(-1, 1)
        for grid in np.meshgrid(
            np.linspace(narrowest, widest, 13)[1:],
            np.geomspace(0.06, 2.4, 14) * height / math.sin(top),
            np.array([0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.92, 0.97]) * height,
        )
    )
    heights = (0 * handle, 0 * handle, handle, 0 * handle + height)
    azimuths = (foot, foot - run, top_azimuth + lean * (height - handle), 0 * foot + top_azimuth)

    def score(rows: Array, t: Array) -> tuple[Array, Array]:
        up, across = (tuple(item[rows] for item in group) for group in (heights, azimuths))
        return _score(cones, shoulder, up, across, t)

    scores, _ = score(np.arange(len(foot)), np.linspace(0, 1, 17))
    # The coarse pass can miss a short overlap, so the leaders are checked finely.
    leaders = np.argsort(-scores, kind="stable")[:24]
    scores, radii = score(leaders, np.linspace(0, 1, 161))
    best = int(np.argmax(scores))
    if not np.isfinite(scores[best]):
        return None
    row = leaders[best]
    first, second, third, fourth = (float(item[row, 0]) for item in azimuths)
    fillet = Fillet(
        start,
        cones.root,
        (float(handle[row, 0]), height),
        (first, second, third, fourth),
        float(radii[best]),
    )
    return float(scores[best]), fillet


def _score(
    cones: Cones, shoulder: float, heights: tuple[Array, ...], azimuths: tuple[Array, ...], t: Array
) -> tuple[Array, Array]:
    """The merit of each candidate (−inf if it does not fit), and its least concave radius."""
    module = cones.pair.module / cones.pair.outer_distance
    angle, azimuth = cones.root + _bezier(heights, t), _bezier(azimuths, t)
    sine, top = np.sin(angle), cones.root + heights[3]
    up, up_rate = _bezier_rates(heights, t)
    across, across_rate = _bezier_rates(azimuths, t)
    geodesic_curvature = (
        sine * (up * across_rate - across * up_rate)
        + np.cos(angle) * across * (2 * up**2 + (sine * across) ** 2)
    ) / (up**2 + (sine * across) ** 2) ** 1.5
    radius = 1 / np.maximum(geodesic_curvature.max(axis=1), 1 / module)
    roundness = 1 / np.maximum(-shoulder * geodesic_curvature.min(axis=1), 1 / radius)

    room = _TIP_ROOM * module * np.minimum((top - angle) / (0.5 * module), 1) ** 2
    # Below the deepest point of the mate's tip, the depth to spare counts as room too.
    below = np.maximum(cones.pair.shaft_angle - cones.mate.crown - angle, 0)
    sideways = (tip_path(cones, angle, cones.mate.crown) - azimuth) * sine
    clear = (sideways >= room - 1e-12) | (below >= room + 1e-12)
    fits = clear & (azimuth * sine >= _HALF_NECK * module) & (azimuth < math.pi / cones.teeth)
    neck_loss = np.maximum(((azimuths[3] - azimuth) * sine).max(axis=1), 0)
    merit = (roundness - _NECK_WEIGHT * neck_loss) / module
    return np.where(fits.all(axis=1), merit, -np.inf), radius
