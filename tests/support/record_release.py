"""Records what a release makes of seeded designs and of its templates, for `test_released.py`.

Run it with that release's package first on PYTHONPATH: `python record_release.py FILE`.
"""

import dataclasses
import json
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

import bevel_cad as bc

sys.path.append(str(Path(__file__).parents[1]))
from support.designs import random_arguments

SEEDS = range(2000, 2060)


def tooth_record(gear):
    """Rows of cone distance, cone angle and half-thickness angle, on the flank and the fillet."""
    grids, record = gear.grids(2, 5), {"undercut": gear.undercut}
    for name in ("flank", "fillet"):
        x, y, z = getattr(grids, name)[:, 1:-1].reshape(-1, 3).T
        place = np.hypot(x, y) + 1j * z
        rows = [np.abs(place), 90 - np.angle(place, deg=True), np.degrees(np.arctan2(y, x))]
        record[name] = [[float(f"{value:.12g}") for value in row] for row in np.transpose(rows)]
    try:
        blank = bc.fit_blank(gear)
    except bc.InputError:
        return record
    if not bc.check_draft(blank).locks:
        record["blank"] = dataclasses.astuple(blank.allowance)
    return record


def design_records():
    for seed in SEEDS:
        try:
            pair = bc.BevelPair(**random_arguments(seed))
        except bc.InputError:
            continue
        yield seed, {gear.name: tooth_record(gear) for gear in (pair.pinion, pair.wheel)}


def project_records():
    for file in sorted(Path(__file__).parents[1].glob("project/fixtures/format-1/**/*.toml")):
        project = bc.load_project(file)
        record = {"geometry": project.geometry()}
        with suppress(bc.InputError):
            record["analyze"] = project.analyze()
        if project.kind == "bevel" and record["analyze"]["torque"]:
            record["elastic"] = project.analyze(model="elastic")
            record["optimize"] = project.optimize()
        yield f"{file.parent.name}/{file.name}", record


if __name__ == "__main__":
    records = {"designs": dict(design_records()), "projects": dict(project_records())}
    lines = [
        f'"{name}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in part.items()) + "\n}"
        for name, part in records.items()
    ]
    Path(sys.argv[1]).write_text("{" + ",\n".join(lines) + "}\n")
