"""A drawing sheet round a full-size view.

The template is `templates/sheet.dxf`, in paper millimetres. Each line on a layer `FIELD_…`
is the diagonal of an area to fill. Points here are complex numbers x + iy.
"""

import cmath
import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44

from bevel_cad.gears.outline import Chain
from bevel_cad.output.files import PathLike, replacing
from bevel_cad.output.templates import templates_folder
from bevel_cad.version import __version__

TEXT_HEIGHT = 2.8
# Width over height of a wide letter, in the broadest font that a viewer is likely to choose.
_LETTER_WIDTH = 1.35
_SCALES = sorted(step * 10.0**power for step in (1, 2, 2.5, 4, 5) for power in range(-3, 5))
# Name: (colour, line weight in 0.01 mm)
_LAYERS = {"FRAME": (7, 50), "TITLE": (7, 18), "TABLE": (7, 18), "NOTES": (7, 18)} | {
    "DIMENSIONS": (5, 18),
    "HATCH": (8, 13),
    "CENTER": (3, 18),
}


@dataclass(frozen=True)
class Labels:
    """What the title block says."""

    name: str
    title: str = ""
    material: str = ""
    mass: float | None = None


class Area(NamedTuple):
    low: complex
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2


def xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def fitting_scale(size: complex, room: complex) -> float:
    """The least standard number of real millimetres to a paper millimetre that fits."""
    return next(s for s in _SCALES if size.real <= s * room.real and size.imag <= s * room.imag)


def scale_text(scale: float) -> str:
    return f"1:{scale:g}" if scale >= 1 else f"{1 / scale:g}:1"


def literal(text: str) -> str:
    """Text that a CAD program shows as typed, with its control codes disarmed."""
    text = re.sub(r"%(?=[%<])|(?<=%)%", "%%%", text).replace("^", "^ ")
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text)


class Sheet:
    """The view keeps its true size and place; the paper is scaled to go round it."""

    def __init__(self, view: Area, borders: Area, kind: str, labels: Labels) -> None:
        """`borders` are the paper millimetres kept free below-left and above-right of the view."""
        template = ezdxf.readfile(templates_folder() / "sheet.dxf").modelspace()
        fields = {
            line.dxf.layer[6:].lower(): Area(
                *(complex(p.x, p.y) for p in (line.dxf.start, line.dxf.end))
            )
            for line in template.query('LINE[layer ? "FIELD_.*"]')
        }
        room = Area(fields["view"].low + borders.low, fields["view"].high - borders.high)
        self.scale = fitting_scale(view.size, room.size)
        origin = view.middle - self.scale * room.middle
        self.areas = {
            k: Area(*(origin + self.scale * p for p in area)) for k, area in fields.items()
        }

        self.document = ezdxf.new("R2010", setup=["linetypes"], units=4)
        self.space = self.document.modelspace()
        self._set_styles()
        place = Matrix44.scale(self.scale) @ Matrix44.translate(*xy(origin), 0)
        for entity in template.query('*[layer !? "FIELD_.*"]'):
            copy: Any = entity.copy()
            self.space.add_foreign_entity(copy.transform(place))
        entries = {
            "name": labels.name,
            "title": labels.title,
            "material": labels.material,
            "mass": f"{labels.mass:.3g} kg" if labels.mass else "",
            "scale": scale_text(self.scale),
            "units": "mm, degrees",
            "date": datetime.date.today().isoformat(),
            "kind": kind,
            "program": f"bevel_cad {__version__}",
        }
        for key, text in entries.items():
            if text:
                area = fields[key]
                height = min(area.size.imag, area.size.real / len(text) / _LETTER_WIDTH)
                self.text(text, self.areas[key].low, "LEFT", height, "TITLE")
        self.document.set_modelspace_vport(310 * self.scale, xy(origin + self.scale * (210 + 148j)))

    def _set_styles(self) -> None:
        self.document.styles.get("Standard").dxf.font = "arial.ttf"
        self.document.header["$LTSCALE"] = 6 * self.scale
        for name, (color, weight) in _LAYERS.items():
            self.document.layers.add(name, color=color, lineweight=weight)
        self.document.layers.get("CENTER").dxf.linetype = "CENTER"
        style = {"dimscale": self.scale, "dimtxt": TEXT_HEIGHT, "dimasz": 2.5, "dimgap": 0.8}
        style |= {"dimexo": 1, "dimexe": 1.5, "dimtad": 1, "dimdec": 3, "dimadec": 3, "dimzin": 8}
        style |= {"dimdsep": ord("."), "dimtih": 0, "dimtoh": 0, "dimlfac": 1}
        self.document.dimstyles.new("GEAR", dxfattribs=style)

    def part_layer(self, name: str) -> dict[str, Any]:
        if name not in self.document.layers:
            blank = name.endswith("BLANK")
            self.document.layers.add(name, color=1 if blank else 7, lineweight=18 if blank else 35)
        return {"layer": name}

    def text(
        self,
        text: str,
        at: complex,
        align: str = "LEFT",
        height: float = TEXT_HEIGHT,
        layer: str = "NOTES",
    ) -> None:
        entity = self.space.add_text(
            literal(text), height=height * self.scale, dxfattribs={"layer": layer}
        )
        entity.set_placement(xy(at), align=TextEntityAlignment[align])

    def line(self, start: complex, end: complex, layer: str) -> None:
        self.space.add_line(xy(start), xy(end), dxfattribs={"layer": layer})

    def section(self, outline: Chain, cut: Chain, label: str) -> None:
        """Both halves of an axial section, axis along X. `cut` is hatched if it is finished."""
        layer = self.part_layer(f"AXIAL_{label}")
        for side in (1, -1):

            def rows(chain: Chain, side: int = side) -> list[tuple[float, float, float]]:
                return [
                    (s.start.imag, side * s.start.real, -side * math.tan(s.sweep / 4))
                    for s in chain
                ]

            # The axis is no edge of a solid gear.
            for run in _off_axis(outline):
                end = (run[-1].end.imag, side * run[-1].end.real, 0)
                self.space.add_lwpolyline([*rows(run), end], "xyb", dxfattribs=layer)
            if cut:
                hatch = self.space.add_hatch(color=256, dxfattribs={"layer": "HATCH"})
                hatch.set_pattern_fill("ANSI31", color=256, scale=0.7 * self.scale)
                hatch.paths.add_polyline_path(rows(cut), is_closed=True)

    def dimension(
        self,
        first: complex,
        second: complex,
        through: complex,
        angle: float,
        prefix: str = "",
        label: complex | None = None,
    ) -> None:
        """The distance between two points in the direction `angle`, drawn through a third.

        `label` moves the figure, for a distance too short to hold it.
        """
        length = abs(((second - first) * cmath.exp(-1j * math.radians(angle))).real)
        dimension = self.space.add_linear_dim(
            xy(through),
            xy(first),
            xy(second),
            angle=angle,
            location=None if label is None else xy(label),
            text=prefix + f"{length:.3f}".rstrip("0").rstrip("."),
            dimstyle="GEAR",
            dxfattribs={"layer": "DIMENSIONS"},
        )
        dimension.render()
        # Only now does the text follow the measurement: an old ezdxf would draw the <> itself.
        dimension.dimension.dxf.text = f"{prefix}<>"

    def table(self, rows: Sequence[tuple[str, str]]) -> None:
        area = self.areas["table"]
        pitch = min(7 * self.scale, area.size.imag / len(rows))
        left, divide, right = (area.low.real + area.size.real * share for share in (0, 0.66, 1))
        top = area.high.imag
        height = min(TEXT_HEIGHT, 0.5 * pitch / self.scale)
        for number, (label, value) in enumerate(rows, 1):
            y = top - number * pitch
            self.line(complex(left, y), complex(right, y), "TABLE")
            for x, text in ((left, label), (divide, value)):
                self.text(
                    text, complex(x + 2 * self.scale, y + pitch / 2), "MIDDLE_LEFT", height, "TABLE"
                )
        for x in (left, divide):
            self.line(complex(x, top), complex(x, top - len(rows) * pitch), "TABLE")

    def tooth_sections(self, sections: dict[str, dict[str, Any]], note: str) -> None:
        """Curves as complex points, by section and by FINISHED or BLANK, enlarged side by side.

        Each is a block of true size, so it can still be measured.
        """
        area = self.areas["sections"]
        cell = complex(area.size.real / len(sections), area.size.imag - 16 * self.scale)
        curves = [curve for overlay in sections.values() for curve in overlay.values()]
        low = min(c.imag.min() for c in curves)
        high = max(c.imag.max() for c in curves)
        size = complex(2 * max(abs(c.real).max() for c in curves), high - low)
        scale = fitting_scale(size, (cell - 6 * self.scale) / self.scale)
        zoom = self.scale / scale
        for column, (name, overlay) in enumerate(sections.items()):
            x = area.low.real + cell.real * (column + 0.5)
            for label, curve in overlay.items():
                layer = self.part_layer(f"{name.split()[0].strip(',').upper()}_{label}")
                block = self.document.blocks.new(layer["layer"])
                block.add_lwpolyline(list(map(xy, curve)), dxfattribs=layer)
                at = (x, area.middle.imag - zoom * (low + high) / 2)
                self.space.add_blockref(block.name, at, dxfattribs=layer).set_scale(zoom)
            self.text(name, complex(x, area.low.imag + self.scale), "CENTER")
        heading = f"Tooth sections, {scale_text(scale)}. {note}"
        self.text(heading, complex(area.low.real, area.high.imag), "TOP_LEFT")

    def save(self, path: PathLike) -> None:
        with replacing(path) as scratch:
            self.document.saveas(scratch)


def _off_axis(chain: Chain) -> list[Chain]:
    gaps = [-1, *(index for index, item in enumerate(chain) if item.on_axis), len(chain)]
    return [chain[a + 1 : b] for a, b in pairwise(gaps) if b > a + 1]
