"""The solid and mesh files of a build. Importing this loads the kernel."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bevel_cad.gears.arrays import Array
from bevel_cad.gears.toothed import Part
from bevel_cad.output.export import checked_component
from bevel_cad.output.mesh import tessellate, write_mesh
from bevel_cad.output.step import Component, write_step
from bevel_cad.shape import occ


@dataclass
class SolidWriter:
    folder: Path
    meshes: Sequence[str]
    chord_tolerance: float
    # Volume and mass of each part, by its file's name.
    figures: dict[str, dict[str, float]] = field(default_factory=dict)
    _written: dict[str, Component] = field(default_factory=dict)

    def tool(self, part: Part, name: str) -> Component:
        """Write a STEP file alone."""
        component = checked_component(part)._replace(name=name)
        write_step(self.folder / f"{part.name}.step", [component])
        return component

    def part(self, part: Part, name: str, density: float) -> dict[str, float]:
        """Write a part's STEP and mesh files, and return its volume and mass."""
        component = self._written[part.name] = self.tool(part, name)
        if self.meshes:
            mesh = tessellate(component, self.chord_tolerance)
            for ending in self.meshes:
                write_mesh(self.folder / f"{part.name}.{ending}", [mesh])
        volume = occ.volume(component.shape)
        self.figures[part.name] = {"volume": volume, "mass": volume * density * 1e-9}
        return self.figures[part.name]

    def pair(self, title: str, placements: Sequence[Array]) -> None:
        """Write the assembly of the pinion and wheel already written."""
        components = [
            self._written[gear]._replace(placement=placement)
            for gear, placement in zip(("pinion", "wheel"), placements, strict=True)
        ]
        write_step(self.folder / "pair.step", components, title)
