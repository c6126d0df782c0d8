"""STEP and mesh export of a gear, a blank or a pair."""

from pathlib import Path

from bevel_cad.errors import InputError, refusal
from bevel_cad.gears.cylinder_cone.pair import CylinderConePair
from bevel_cad.gears.toothed import Pair, Part
from bevel_cad.output.files import PathLike, replacing
from bevel_cad.output.formats import DEFAULT_CHORD_TOLERANCE, MESH_FORMATS, read_chord_tolerance
from bevel_cad.output.mesh import tessellate, write_mesh
from bevel_cad.output.step import Component, write_step
from bevel_cad.quantities import read_choice, read_name
from bevel_cad.shape import occ


def placed_components(pair: Pair, rotation: float, position: float | None) -> list[Component]:
    if not isinstance(pair, Pair):
        raise InputError(f"An assembly needs a pair, not a {type(pair).__name__}. Try solid().")
    if position is not None and not isinstance(pair, CylinderConePair):
        raise refusal("position", position, "only a cylinder-cone pair slides. Leave it out.")
    placements = pair.placements(rotation, *([] if position is None else [position]))
    return [
        Component(part.name, occ.build_solid(part), placement)
        for part, placement in zip((pair.pinion, pair.wheel), placements, strict=True)
    ]


def checked_component(part: Part, name: str | None = None) -> Component:
    shape = occ.build_solid(part)
    occ.require_valid(shape, part.name)
    return Component(part.name if name is None else read_name("name", name), shape)


def _components(
    item: Part | Pair, name: str | None, rotation: float, position: float | None
) -> list[Component]:
    if not isinstance(item, Pair):
        return [checked_component(item, name)]
    components = placed_components(item, rotation, position)
    for component in components:
        occ.require_valid(component.shape, component.name)
    return components


def export_step(
    item: Part | Pair,
    path: PathLike,
    *,
    name: str | None = None,
    rotation: float = 0.0,
    position: float | None = None,
) -> None:
    """Write a checked solid, or a pair as an assembly in mesh, in millimetres."""
    components = _components(item, name, rotation, position)
    assembly = read_name("name", name or "pair") if isinstance(item, Pair) else None
    with replacing(path) as scratch:
        write_step(scratch, components, assembly)


def export_mesh(
    item: Part | Pair,
    path: PathLike,
    *,
    chord_tolerance: float | str = DEFAULT_CHORD_TOLERANCE,
    rotation: float = 0.0,
    position: float | None = None,
) -> None:
    """Write a closed mesh as .stl, .obj or .3mf, within `chord_tolerance` mm of the solid."""
    read_choice("the file's ending", Path(path).suffix[1:], MESH_FORMATS)
    tolerance = read_chord_tolerance(chord_tolerance)
    meshes = [
        tessellate(component, tolerance)
        for component in _components(item, None, rotation, position)
    ]
    with replacing(path) as scratch:
        write_mesh(scratch, meshes)
