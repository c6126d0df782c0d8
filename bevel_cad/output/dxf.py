"""A bevel gear's sections as DXF, at full size."""

import math

import ezdxf
import numpy as np

from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.gear import BevelPart
from bevel_cad.gears.bevel.sections import developed_section, named_sections
from bevel_cad.output.files import PathLike, replacing


def export_dxf(part: BevelPart, path: PathLike) -> None:
    """Write the axial section and three tooth sections. A blank is drawn over its gear."""
    document = ezdxf.new(units=4)
    space = document.modelspace()
    overlay = (
        {"FINISHED": part.gear, "BLANK": part} if isinstance(part, Blank) else {"FINISHED": part}
    )
    pair = part._tooth.cones.pair
    for color, (label, item) in zip((7, 1), overlay.items(), strict=False):
        body = item.toothed_body()
        layer = document.layers.add(f"AXIAL_{label}", color=color).dxf.name
        for sign in (1, -1):
            for chain, closed in ((body.crest + body.core, True), (body.floor, False)):
                rows = [
                    (s.start.imag, sign * s.start.real, -sign * math.tan(s.sweep / 4))
                    for s in chain
                ]
                rows += [] if closed else [(chain[-1].end.imag, sign * chain[-1].end.real, 0)]
                space.add_lwpolyline(rows, "xyb", close=closed, dxfattribs={"layer": layer})
        for row, (name, distance) in enumerate(named_sections(item).items()):
            layer = document.layers.add(f"{name.upper()}_{label}", color=color).dxf.name
            origin = np.array(
                [part.mounting_distance + 4 * pair.module, 4 * pair.module * (row - 1)]
            )
            points = developed_section(item, distance) + origin
            space.add_lwpolyline(points.tolist(), dxfattribs={"layer": layer})
    with replacing(path) as scratch:
        document.saveas(scratch)
