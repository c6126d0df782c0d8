"""Write a cylinder-cone pair at both ends of its slide."""

import bevel_cad as bc

pair = bc.CylinderConePair((32, 20), module=2, face_width=6, cone_angle=30, spiral_angle=50)
for name, position in (("start", 0), ("end", pair.travel)):
    bc.export_step(pair, f"slide_{name}.step", position=position)
