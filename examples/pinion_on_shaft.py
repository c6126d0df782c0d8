"""Fuse a pinion with its shaft in CadQuery."""

import cadquery as cq

import bevel_cad as bc

pinion = bc.BevelPair(teeth=(15, 30), module=3, face_width=15).pinion
shaft = cq.Workplane("XY").workplane(offset=pinion.mounting_distance).circle(10).extrude(60)
cq.exporters.export(shaft.union(bc.solid(pinion)), "pinion_on_shaft.step")
