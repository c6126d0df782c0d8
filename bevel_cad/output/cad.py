"""Gears as CadQuery objects."""

from cadquery import Assembly, Color, Location, Solid

from bevel_cad.gears.toothed import Pair, Part
from bevel_cad.output.export import placed_components
from bevel_cad.shape import occ

_COLORS = ((0.85, 0.65, 0.3), (0.6, 0.66, 0.74))


def solid(part: Part) -> Solid:
    """One watertight solid of a gear or a blank, with its axis on Z and a tooth on +X."""
    return Solid(occ.build_solid(part))


def assembly(pair: Pair, rotation: float = 0.0, position: float | None = None) -> Assembly:
    """Parts named "pinion" and "wheel" in mesh, with the pinion turned by `rotation` degrees.

    `position` is how far the slide of a cylinder-cone pair has run, in mm.
    """
    result = Assembly(name="pair")
    for (name, shape, placement), color in zip(
        placed_components(pair, rotation, position), _COLORS, strict=True
    ):
        assert placement is not None
        where = Location(occ.location(placement))
        result.add(Solid(shape), name=name, loc=where, color=Color(*color))
    return result
