"""The builder on FreeCAD's `Part` API. It reads the same boundary data as the OCP builder."""

from typing import Any

import FreeCAD
import Part

from bevel_cad.errors import SolidError
from bevel_cad.gears.toothed import Part as ToothedPart
from bevel_cad.shape.brep import brep_text
from bevel_cad.shape.toothed import boundary_of


def build_solid(part: ToothedPart) -> Any:
    boundary = boundary_of(part.toothed_body())
    shape = Part.Shape()
    shape.importBrepFromString(brep_text(boundary), False)
    for box in boundary.cutouts:
        low, high = FreeCAD.Vector(*box.low), FreeCAD.Vector(*box.high)
        shape = shape.cut(Part.makeBox(*(high - low), low))
    if len(shape.Solids) != 1:
        raise SolidError(f"The keyway does not leave the {part.name} whole. Make it smaller.")
    return shape.Solids[0]
