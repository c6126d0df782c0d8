"""The files of a bevel project's build. Importing this loads the kernel and the plotting."""

from collections.abc import Mapping
from typing import Any

from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.draft import check_draft
from bevel_cad.gears.bevel.gear import BevelPart
from bevel_cad.gears.checks import Check, check_figures
from bevel_cad.gears.die import die_set
from bevel_cad.project.document import located
from bevel_cad.project.solids import SolidWriter


def blank_results(blank: Blank, spare_volume: float) -> dict[str, Any]:
    """The blank's figures, with the surplus confirmed on the solids."""
    share, remedy = spare_volume / blank.teeth_volume, "Raise surplus or middle_stock."
    by_volume = Check(f"{blank.name}_volume_surplus", share, blank.surplus, "", remedy)
    return blank.as_dict() | {
        "surplus_volume": spare_volume,
        **check_figures([*blank.checks, by_volume]),
    }


def write_die_set(
    solids: SolidWriter, part: BevelPart, name: str, settings: Mapping[str, Any]
) -> dict[str, Any]:
    shrinkage = settings["blank_shrinkage" if isinstance(part, Blank) else "shrinkage"]
    with located(f"[die], for the {part.name}"):
        tools = die_set(
            part, shrinkage=shrinkage, spark_gap=settings["spark_gap"], wall=settings["wall"]
        )
    for role in ("die", "punch", "electrode"):
        solids.tool(getattr(tools, role), f"{name} {role}")
    draft = check_draft(part)
    remedy = "Raise profile_shift or pressure_angle, or change the outline."
    if isinstance(part, Blank) and not check_draft(part.gear).locks:
        remedy = "Raise lower_depth or lower_stock, so that the blank does not narrow at the root."
    warning = (
        f"The {part.name.replace('_', ' ')} would lock in its die by {draft.lock_depth:.3g} mm, on "
        f"the {draft.surface} at r = {draft.radius:.1f}, z = {draft.height:.1f}. {remedy}"
    )
    return {
        "shrinkage": shrinkage,
        "spark_gap": settings["spark_gap"],
        "block_diameter": tools.block_diameter,
        "block_height": tools.block_height,
        "locks": draft.locks,
        **draft._asdict(),
        "warnings": [warning] if draft.locks else [],
    }
