"""The sheet of a gear whose sizes are diameters and lengths: all families but the bevel."""

import math
from typing import Any

import numpy as np

from bevel_cad.gears.arrays import Array
from bevel_cad.gears.outline import sample
from bevel_cad.output.dxf.body import STEP, body_rows, draw_diameters, drawn
from bevel_cad.output.dxf.sheet import Area, Labels, Sheet
from bevel_cad.output.figures import label_of, shown, unit_of

# Figures that matter to a designer but not to the shop.
_LEFT_OFF = ("curvature", "sliding", "least_shift", "undercut", "measurable")
# Sizes that go on the sheet only if the figure named here says that they can be measured.
_GAUGED = {
    "span": "span_measurable",
    "span_teeth": "span_measurable",
    "pin_diameter": "pins_measurable",
    "size_over_pins": "pins_measurable",
}


def turned_sheet(gear: Any, labels: Labels) -> Sheet:
    """The axis runs along +X, with the gear's own origin at the sheet's."""
    body = gear.toothed_body()
    points = sample(body.crest + body.core)
    crest = sample(body.crest)
    radius = points.real.max()
    front = points.imag.min()
    back = points.imag.max()
    view = Area(complex(front, -radius), complex(back, radius))
    sheet = Sheet(view, Area(2 * STEP + 24j, 4 * STEP + 6j), gear.family, labels)
    sheet.section(body.crest + body.core, body.floor + body.core, "FINISHED")
    sheet.section(body.floor, (), "FINISHED")
    sheet.line(front - 4 * sheet.scale, back + 4 * sheet.scale, "CENTER")

    widest = drawn(crest[crest.real > crest.real.max() - 1e-9][-1])
    draw_diameters(sheet, gear.body, widest, back)
    root = drawn(body.floor[0].start)
    sheet.dimension(root.conjugate(), root, front - STEP * sheet.scale, 90, "%%c")
    start = drawn(points[points.imag.argmin()]).conjugate()
    ends = {
        round(p.imag, 9): drawn(p).conjugate()
        for p in (crest[crest.imag.argmax()], points[points.imag.argmax()])
    }
    for row, end in enumerate(ends.values(), 1):
        sheet.dimension(start, end, -1j * (radius + row * STEP * sheet.scale), 0)

    figures = {"teeth": gear.teeth} | gear.drawing_data | gear.as_dict()
    rows = [
        (label_of(key) + (", °" if unit_of(key) == "°" else ""), shown(value))
        for key, value in figures.items()
        if key not in vars(gear.body) and not any(word in key for word in _LEFT_OFF)
        if figures.get(_GAUGED.get(key, ""), True)
    ]
    sheet.table(rows + body_rows(gear.body))
    sections = {name: {"FINISHED": _upright(curve)} for name, curve in gear.sections().items()}
    sheet.tooth_sections(sections, "" if len(sections) == 1 else "Along the slide, unrolled.")
    return sheet


def _upright(curve: Array) -> Array:
    """A tooth given as x + iy about the axis, stood up with its root near the origin."""
    turned = curve * np.exp(1j * (math.pi / 2 - np.angle(curve[0] + curve[-1])))
    return turned - 1j * np.abs(curve).min()
