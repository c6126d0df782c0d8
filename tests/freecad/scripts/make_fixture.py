"""Saves `worked.FCStd`, a document as a user leaves it. Run it with a release of the addon."""

from pathlib import Path

import FreeCAD
import Part
from freecad import bevel_gears

Path("team.toml").write_text(
    "[materials.bronze]\nelastic_modulus = 110000\npoisson_ratio = 0.34\ndensity = 8800\n"
)
Path("worked.toml").write_text(
    'libraries = ["team.toml"]\n[pair]\nteeth = [12, 15]\nmodule = 4\nface_width = 11\n'
    '[load]\ntorque = [20, 40]\nmaterial = ["steel", "bronze"]\n'
    "[pinion]\nbore = 12\n[wheel]\nbore = 14\nhub_diameter = 30\nhub_length = 10\n"
)
document = FreeCAD.newDocument("Worked")
pair = bevel_gears.open_project(document, "worked.toml")
bevel_gears.optimize(pair)
pair.Placement = FreeCAD.Placement(FreeCAD.Vector(5, 6, 7), FreeCAD.Rotation(20, 30, 0))
pair.Rotation = 7
document.recompute()

for gear in (document.Pinion, document.Wheel):
    body = document.addObject("PartDesign::Body", f"{gear.Name}Body")
    body.BaseFeature = gear
    document.recompute()
    base = body.Group[0]
    sketch = body.newObject("Sketcher::SketchObject", f"{gear.Name}Sketch")
    support = "AttachmentSupport" if hasattr(sketch, "AttachmentSupport") else "Support"
    setattr(sketch, support, [(base, gear.MountingFace)])
    sketch.MapMode = "FlatFace"
    sketch.addGeometry(Part.Circle(FreeCAD.Vector(0, 10.5, 0), FreeCAD.Vector(0, 0, 1), 2))
    pocket = body.newObject("PartDesign::Pocket", f"{gear.Name}Pocket")
    pocket.Profile = sketch
    pocket.Length = 3

wheel = document.Wheel
rim = max(wheel.Shape.getElement(wheel.MountingFace).Edges, key=lambda edge: edge.Length)
number = next(i for i, edge in enumerate(wheel.Shape.Edges, 1) if edge.isSame(rim))
chamfer = document.addObject("Part::Chamfer", "Chamfer")
chamfer.Base = wheel
chamfer.Edges = [(number, 1.0, 1.0)]
document.recompute()
assert not [obj.Name for obj in document.Objects if "Invalid" in obj.State]
document.saveAs("worked.FCStd")
Path("result.json").write_text("{}")
