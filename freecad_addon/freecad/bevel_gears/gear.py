"""A gear or blank that follows a pair. Documents store this module's and class's names."""

from typing import Any

import FreeCAD
import Part
from freecad.bevel_gears import binding
from freecad.bevel_gears.builder import build_solid
from freecad.bevel_gears.stored import READ_ONLY, Stored, add_property

from bevel_cad.errors import InputError
from bevel_cad.gears.bevel.gear import BevelPart
from bevel_cad.project.bevel import BevelProject

_DIMENSIONS = (
    ("PitchAngle", "Angle", "pitch_angle", "Of the pitch cone"),
    ("TipAngle", "Angle", "tip_angle", "Of the finished tip cone"),
    ("RootAngle", "Angle", "root_angle", "Of the root cone"),
    ("TipDiameter", "Length", "outer_tip_diameter", "Of the finished, untrimmed crown"),
    ("ApexToCrown", "Distance", "apex_to_crown", "Along the axis"),
    ("MountingDistance", "Length", "mounting_distance", "From the apex to the mounting face"),
)
_REFERENCES = (
    ("Apex", "Vector", "The pitch apex"),
    ("Axis", "Vector", "From the apex toward the back"),
    ("MountingPlacement", "Placement", "The centre of the mounting face, with Z on the axis"),
    ("MountingFace", "String", "The name of the mounting face; empty if the back is not flat"),
)


class Gear(Stored):
    _design: object = None

    def __init__(self, obj: Any, pair: Any, role: str) -> None:
        self.onDocumentRestored(obj)
        obj.Pair, obj.Role, obj.InMesh = pair, role, True
        obj.Proxy = self

    def onDocumentRestored(self, obj: Any) -> None:
        add_property(obj, "LinkGlobal", "Pair", "Gear", "Holds the parameters", READ_ONLY)
        add_property(obj, "String", "Role", "Gear", "Which part of the pair this is", READ_ONLY)
        add_property(obj, "Bool", "InMesh", "Gear", "Turn off to place this gear yourself")
        for name, kind, _, tip in _DIMENSIONS:
            add_property(obj, kind, name, "Dimensions", tip, READ_ONLY)
        for name, kind, tip in _REFERENCES:
            add_property(obj, kind, name, "References", tip, READ_ONLY)

    def onChanged(self, obj: Any, name: str) -> None:
        if name == "Placement" and "Restore" not in obj.State:
            _place_references(obj)

    def execute(self, obj: Any) -> None:
        if obj.Pair is None:
            raise InputError("This gear's pair was deleted. Undo that, or make a new pair.")
        project, _ = binding.current(obj.Pair)
        name = obj.Role.removesuffix("_blank")
        gear, part = getattr(project.pair, name), part_of(project, obj.Role)
        if obj.InMesh:
            frame = project.pair.placements(obj.Pair.Rotation.Value)[name == "wheel"]
            matrix = FreeCAD.Matrix(*frame.ravel().tolist())
            obj.Placement = obj.Pair.Placement.multiply(FreeCAD.Placement(matrix))
        # Rolling the pair, or changing its load, needs no new solid.
        design = (project.pair, part is None, getattr(part, "allowance", None))
        if design != self._design:
            shape = build_solid(part) if part else Part.Shape()
            self._built = shape, _mounting_face(shape, gear.mounting_distance)
            self._design = design
        obj.Shape, obj.MountingFace = self._built
        for dimension, _, key, _ in _DIMENSIONS:
            setattr(obj, dimension, getattr(gear, key))
        _place_references(obj)


def part_of(project: BevelProject, role: str) -> BevelPart | None:
    """None for a blank that is switched off."""
    name = role.removesuffix("_blank")
    if name == role:
        return getattr(project.pair, name)
    return project._blank_of(project.pair, name) if name in project._blank_settings else None


def _place_references(obj: Any) -> None:
    along = FreeCAD.Vector(0, 0, 1)
    face = FreeCAD.Placement(along * obj.MountingDistance.Value, FreeCAD.Rotation())
    obj.Apex, obj.Axis = obj.Placement.Base, obj.Placement.Rotation.multVec(along)
    obj.MountingPlacement = obj.Placement.multiply(face)


def _mounting_face(shape: Any, distance: float) -> str:
    for number, face in reversed(list(enumerate(shape.Faces, 1))):
        flat = isinstance(face.Surface, Part.Plane) and abs(face.Surface.Axis.z) > 0.5
        if flat and abs(face.Surface.Position.z - distance) < 1e-6:
            return f"Face{number}"
    return ""


def add_gear(pair: Any, role: str) -> Any:
    obj = pair.Document.addObject("Part::FeaturePython", role.title().replace("_", ""))
    Gear(obj, pair, role)
    if FreeCAD.GuiUp:
        from freecad.bevel_gears.views import GearView

        GearView(obj.ViewObject)
    return obj


def gears_of(pair: Any) -> dict[str, Any]:
    """By role: pinion, wheel, pinion_blank, wheel_blank."""
    return {obj.Role: obj for obj in pair.InList if isinstance(getattr(obj, "Proxy", None), Gear)}
