"""What the sheets of all gear families say about a body."""

from bevel_cad.gears.body import Body
from bevel_cad.output.dxf.sheet import Sheet

# Paper millimetres between parallel dimension lines.
STEP = 9
_IN_TABLE = {
    "keyway_width": "Keyway width",
    "keyway_depth": "Keyway depth from the bore",
    "hub_length": "Hub length",
    "back_radius": "Back sphere, about the apex",
    "toe_web": "Toe web, along the root",
    "heel_web": "Heel web, along the root",
}


def drawn(place: complex) -> complex:
    """A place r + iz as it lies on the sheet."""
    return complex(place.imag, place.real)


def draw_diameters(sheet: Sheet, body: Body, widest: complex, back: float) -> None:
    """Bore, hub and tip diameter, behind the gear."""
    rims = [complex(back, size / 2) for size in (body.bore, body.hub_diameter) if size]
    for row, rim in enumerate([*rims, widest], 1):
        sheet.dimension(rim.conjugate(), rim, back + row * STEP * sheet.scale, 90, "%%c")


def body_rows(body: Body) -> list[tuple[str, str]]:
    given = body.as_table()
    return [(label, f"{given[key]:.6g}") for key, label in _IN_TABLE.items() if key in given]
