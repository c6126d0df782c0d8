"""A gear's sheet as a file."""

from bevel_cad.errors import InputError
from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.gear import BevelGear
from bevel_cad.gears.toothed import Part
from bevel_cad.output.dxf.bevel import bevel_sheet
from bevel_cad.output.dxf.sheet import Labels
from bevel_cad.output.dxf.turned import turned_sheet
from bevel_cad.output.files import PathLike
from bevel_cad.quantities import read_name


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
    if not isinstance(part, BevelGear | Blank) and not hasattr(part, "sections"):
        raise InputError(f"export_dxf takes one gear, such as pair.pinion, not {part!r}.")
    texts = {"name": name or part.name.removesuffix("_blank"), "title": title, "material": material}
    labels = Labels(mass=mass, **{key: read_name(key, text) for key, text in texts.items() if text})
    sheet = (
        bevel_sheet(part, labels)
        if isinstance(part, BevelGear | Blank)
        else turned_sheet(part, labels)
    )
    sheet.save(path)
