"""Crown a pair, then write its assembly and the wheel's forging blank."""

import bevel_cad as bc

pair = bc.BevelPair(teeth=(15, 30), module=5, face_width=25, modification=bc.Modification())
blank = bc.fit_blank(pair.wheel, surplus=0.02)
print(blank.allowance)

bc.assembly(pair, rotation=10).export("pair.step")
bc.export_step(blank, "wheel_blank.step")
bc.export_dxf(blank, "wheel.dxf")
