"""Choosing a forging allowance that fills the sizing die along the whole face."""

from dataclasses import replace

import numpy as np

from bevel_cad.errors import InputError, refusal
from bevel_cad.gears.arrays import Array
from bevel_cad.gears.bevel import limits
from bevel_cad.gears.bevel.allowance import Allowance, mean_depth
from bevel_cad.gears.bevel.blank import Blank, face_sections, section_areas
from bevel_cad.gears.bevel.gear import BevelGear
from bevel_cad.gears.bevel.tooth import Tooth
from bevel_cad.gears.pairs import last_passing
from bevel_cad.quantities import LENGTH, NUMBER, round_down

# In modules. At module 5 these are the published −0.1 mm and 0.5 mm.
_TIP_STOCK = -0.02
_MIDDLE_STOCK_LIMIT = 0.1
# The surplus must exceed its target, not equal it.
_EXCESS = 1e-6


def fit_blank(
    gear: BevelGear,
    surplus: float | str = 0.01,
    *,
    tip_depth: float | str | None = None,
    middle_depth: float | str | None = None,
    lower_depth: float | str | None = None,
    tip_stock: float | str | None = None,
    middle_stock: float | str | None = None,
    lower_stock: float | str | None = None,
) -> Blank:
    """A forging blank with `surplus` of the tooth's area to spare in every section.

    Parameters that are given are kept; see `Allowance`. Stock goes to the middle of the flank
    first, up to a tenth of the module, and then to its lower part. If both are given, nothing
    is fitted, and `Blank.checks` says whether they are enough.
    """
    if not isinstance(gear, BevelGear):
        raise InputError(f"fit_blank takes a bevel gear, such as pair.wheel, not {gear!r}.")
    tooth, module = gear._tooth, gear._tooth.cones.pair.module
    share = NUMBER.read("surplus", surplus, 0, 0.5)
    tip, middle, lower = (
        LENGTH.read_optional(f"{place}_stock", value, -module, module)
        for place, value in (("tip", tip_stock), ("middle", middle_stock), ("lower", lower_stock))
    )
    start = Allowance(
        **_depths(tooth, tip_depth, middle_depth, lower_depth),
        tip_stock=max(_TIP_STOCK * module, -gear.tip_thickness / 4) if tip is None else tip,
        middle_stock=middle or 0.0,
        lower_stock=lower or 0.0,
    )

    def fitted(target: float) -> Tooth:
        return replace(tooth, allowance=_fit(tooth, start, target, middle is None, lower is None))

    blank = fitted(share)
    if fault := limits.tooth_fault(blank):
        if limits.tooth_fault(fitted(0)):
            raise InputError(
                f"With {blank.allowance}, {fault} on the {gear.name}'s blank. "
                "Give smaller stocks and depths, or leave them out to have them fitted."
            )
        most = last_passing(lambda trial: not limits.tooth_fault(fitted(trial)), 0, share)
        problem = (
            f"{fault} on the {gear.name}'s blank. The largest surplus is {round_down(most):g}."
        )
        raise refusal("surplus", share, problem)
    assert blank.allowance
    return Blank(blank, gear.body, gear, blank.allowance, share)


def _depths(tooth: Tooth, tip: object, middle: object, lower: object) -> dict[str, float]:
    cones, module = tooth.cones, tooth.cones.pair.module
    mean, whole = cones.pair.mean_distance, mean_depth(cones)
    flank = float(mean * (cones.tip_angle_on(mean) - tooth.fillet.top))
    apart = module / 50
    h1 = LENGTH.read_optional("tip_depth", tip, 0, round_down(flank / 2))
    h2 = LENGTH.read_optional("middle_depth", middle, (h1 or 0) + apart, whole - apart)
    h3 = LENGTH.read_optional("lower_depth", lower, (h2 or (h1 or 0) + apart) + apart, whole)
    if h3 is None:
        # Any higher, and the parabola's tail would take from the root what it adds above.
        h3 = max(flank - module / 4, 0.75 * whole)
        h3 = (h2 + whole) / 2 if h2 and h3 < h2 + apart else h3
    if h1 is None:
        h1 = min(module / 10, (h2 or h3 / 3) / 2)
    if h2 is None:
        h2 = max(h3 / 3, h1 + (h3 - h1) / 5)
    return {"tip_depth": h1, "middle_depth": h2, "lower_depth": h3}


def _fit(
    tooth: Tooth, start: Allowance, share: float, free_middle: bool, free_lower: bool
) -> Allowance:
    """The surplus is linear in each stock, so each is found in closed form."""
    sections = face_sections(tooth)

    def spare(allowance: Allowance) -> Array:
        areas = section_areas(tooth, allowance, sections)
        return areas.surplus - (share + _EXCESS) * areas.tooth

    def raised(allowance: Allowance, key: str) -> Allowance:
        now = spare(allowance)
        gain = spare(replace(allowance, **{key: getattr(allowance, key) + 1})) - now
        if now.min() >= 0:
            return allowance
        if gain.min() <= 0:
            raise refusal(
                "middle_depth",
                allowance.middle_depth,
                f"with lower_depth = {allowance.lower_depth:.4g}, more {key} adds no metal. "
                "Put lower_depth near the end of the flank and middle_depth at a third of it.",
            )
        return replace(allowance, **{key: getattr(allowance, key) + float(np.max(-now / gain))})

    allowance, limit = start, _MIDDLE_STOCK_LIMIT * tooth.cones.pair.module
    if free_middle:
        allowance = raised(allowance, "middle_stock")
        if not free_lower or allowance.middle_stock <= limit:
            return allowance
        allowance = replace(allowance, middle_stock=limit)
    return raised(allowance, "lower_stock") if free_lower else allowance
