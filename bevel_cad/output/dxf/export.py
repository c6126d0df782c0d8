"""A gear's sheet as a file."""

from collections.abc import Callable
from typing import Any

from bevel_cad.errors import InputError
from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.gear import BevelGear
from bevel_cad.gears.cylinder_cone.barrel import BarrelGear
from bevel_cad.gears.cylinder_cone.cone import ConeGear
from bevel_cad.gears.spur import SpurGear
from bevel_cad.gears.toothed import Part
from bevel_cad.output.dxf.bevel import bevel_sheet
from bevel_cad.output.dxf.sheet import Labels, Sheet
from bevel_cad.output.dxf.turned import turned_sheet
from bevel_cad.output.files import PathLike
from bevel_cad.quantities import read_name

# The layers below do not know about drawings, so each kind of part finds its sheet here.
_SHEETS: dict[type, Callable[[Any, Labels], Sheet]] = {
    **dict.fromkeys((BevelGear, Blank), bevel_sheet),
    **dict.fromkeys((SpurGear, BarrelGear, ConeGear), turned_sheet),
}


def export_dxf(
    part: Part,
    path: PathLike,
    *,
    name: str | None = None,
    title: str = "",
    material: str = "",
    mass: float | None = None,
) -> None:
    """Write a gear's drawing sheet. A blank is drawn over its gear.

    The keywords fill the title block; `mass` is in kg.
    """
    draw = _SHEETS.get(type(part))
    if draw is None:
        raise InputError(f"export_dxf takes one gear, such as pair.pinion, not {part!r}.")
    texts = {"name": name or part.name.removesuffix("_blank"), "title": title, "material": material}
    labels = Labels(mass=mass, **{key: read_name(key, text) for key, text in texts.items() if text})
    draw(part, labels).save(path)
