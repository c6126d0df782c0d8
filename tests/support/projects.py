"""Seeded projects as a careless designer might write them; most draw a warning or a refusal."""

import numpy as np


class _Draw:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def number(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def teeth(self, low, high):
        return np.exp(self.random.uniform(np.log(low), np.log(high), 2)).astype(int).tolist()

    def some(self, chance=0.3, **values):
        return {key: value for key, value in values.items() if self.random.random() < chance}

    def one(self, *options):
        return options[self.random.integers(len(options))]

    def size(self, module):
        sizes = {"diametral_pitch": 25.4 / module, "circular_pitch": np.pi * module}
        key = self.one("module", "module", *sizes)
        return {key: round(sizes.get(key, module), 4)}


def _bevel_pair(draw, teeth, chance):
    module = draw.number(1, 8)
    reach = module * np.hypot(*teeth) / 2
    pair = {"teeth": teeth, **draw.size(module), "face_width": round(0.28 * reach, 2)}
    pair |= draw.some(
        chance,
        face_width=draw.number(0.1 * reach, 0.9 * reach),
        pressure_angle=draw.number(14, 32),
        shaft_angle=draw.number(30, 130),
        system=draw.one("gleason", "standard"),
        profile_shift=draw.number(-0.5, 0.9),
        thickness_shift=draw.number(-0.4, 0.4),
        addendum=draw.number(0.6, 1.4),
        clearance=draw.number(0.03, 0.4),
        fillet_radius=draw.number(0.05 * module, 0.4 * module),
    )
    return pair, module, reach


def _teeth(draw):
    pair, _, _ = _bevel_pair(draw, draw.teeth(5, 50), 0.35)
    crowning = draw.some(modification={"profile_crowning": draw.number(0, 0.5)})
    return {"pair": pair, **crowning}, "geometry"


def _bodies(draw):
    teeth = draw.teeth(11, 30)
    pair, module, reach = _bevel_pair(draw, teeth, 0.05)
    tables = {"pair": pair}
    for gear, count, mate in (("pinion", *teeth), ("wheel", *teeth[::-1])):
        diameter, height = module * count, module * mate / 2
        bore = draw.number(0.2 * diameter, 0.7 * diameter)
        keyway = {"keyway_width": round(bore / 4, 2), "keyway_depth": draw.number(0.1, bore / 3)}
        hub = {"hub_diameter": draw.number(0.4 * diameter, diameter), "hub_length": module}
        tables[gear] = draw.one({}, {}, {"bore": bore}, {"bore": bore} | keyway, hub) | draw.some(
            0.17,
            back_radius=draw.number(0.8 * reach, 1.3 * reach),
            trim_diameter=draw.number(0.75 * diameter, 1.05 * diameter),
            front_distance=draw.number(0.6 * height, 0.95 * height),
            toe_web=draw.number(0.01 * reach, 0.13 * reach),
            heel_web=draw.number(0.01 * reach, 0.13 * reach),
        )
        if "back_radius" not in tables[gear]:
            tables[gear] |= draw.some(
                0.2, mounting_distance=draw.number(0.9 * height, 1.4 * height)
            )
    return tables, "geometry"


def _blanks(draw):
    pair, module, _ = _bevel_pair(draw, draw.teeth(8, 30), 0.05)
    blank = draw.some(
        0.4,
        surplus=draw.number(0, 0.2),
        tip_depth=draw.number(0, 0.4 * module),
        middle_depth=draw.number(0.3 * module, module),
        lower_depth=draw.number(module, 2.1 * module),
        tip_stock=draw.number(-0.2 * module, 0),
        middle_stock=draw.number(0, 0.12 * module),
        lower_stock=draw.one(0, draw.number(-0.05 * module, 0.1 * module)),
    )
    return {"pair": pair, draw.one("pinion.blank", "wheel.blank"): blank}, "geometry"


def _loaded(draw):
    teeth = draw.teeth(12, 40)
    pair, module, reach = _bevel_pair(draw, teeth, 0.03)
    usual = 1e-3 * pair["face_width"] * (module * teeth[0]) ** 2
    load = {"torque": draw.number(0.3 * usual, 12 * usual)}
    load |= draw.some(0.5, allowed_contact_stress=draw.number(900, 2500))
    errors = draw.some(
        offset=[0, draw.number(0, 0.03 * module)], pinion_shift=-draw.number(0, 0.1 * module)
    )
    return {"pair": pair, "load": load, "assembly": errors}, module, reach


def _contact(draw):
    tables, module, reach = _loaded(draw)
    tables["modification"] = draw.some(
        0.5,
        cone_distance=draw.number(0.7 * reach, reach),
        height_offset=draw.number(-module, module),
        half_length=draw.number(0.04 * reach, 0.3 * reach),
        profile_crowning=draw.number(0.001, 0.03),
    )
    return tables, "analyze"


def _searches(draw):
    tables, module, _ = _loaded(draw)
    pressure = draw.some(
        0.4,
        min_margin=draw.number(0, 0.7 * module),
        max_pattern_length=draw.number(0.2, 0.8),
        pattern_shift=draw.number(-0.3, 0.3),
    )
    sizes = {"length": draw.number(0.3, 1), "height": draw.number(0.3, 1)}
    pattern = draw.some(0.6, **sizes, shift=draw.number(-0.3, 0.3))
    return tables | {"optimize": draw.one(pressure, pressure, pattern)}, "optimize"


def _cylindrical_pair(draw, chance):
    teeth, module = draw.teeth(6, 45), draw.number(1, 8)
    pair = {"teeth": teeth, **draw.size(module), "face_width": draw.number(2 * module, 12 * module)}
    pair |= draw.some(
        chance,
        pressure_angle=draw.number(14, 32),
        helix_angle=draw.number(-40, 40),
        profile_shift=[draw.number(-0.8, 1.3), draw.number(-0.8, 1.3)],
        center_distance=draw.number(0.47 * module * sum(teeth), 0.56 * module * sum(teeth)),
        addendum=draw.number(0.6, 1.4),
        root_radius=draw.number(0.1, 0.5),
        pin_diameter=draw.number(module, 3 * module),
    )
    torque = draw.number(0.002, 0.03) * pair["face_width"] * module**2 * teeth[0] * 10
    load = {"torque": round(torque, 2), "material": "case-hardened-steel"}
    return {
        "": {"kind": "cylindrical"},
        "pair": pair,
        "load": load | {"allowed_bending_stress": 900},
    }


def _cylindrical(draw):
    cutter = {"teeth": draw.teeth(12, 40)[0], "profile_shift": draw.number(-0.3, 0.8)}
    return _cylindrical_pair(draw, 0.3) | draw.some(0.2, cutter=cutter), "analyze"


def _shifts(draw):
    goals = draw.some(
        min_contact_ratio=draw.number(1.2, 1.9),
        min_tip_thickness=draw.number(0.4, 0.9),
        max_sliding=draw.number(0.3, 4),
    )
    tables = _cylindrical_pair(draw, 0.05) | {"contour": goals}
    if draw.random.random() < 0.3:
        search = {"method": "high-contact-ratio", "samples": 1024}
        return tables | {"optimize": search}, "optimize"
    return tables, "contour"


def _evolute(draw):
    module = draw.number(1, 5)
    own = [draw.number(0.1, 0.6), draw.number(-0.1, 0.1), draw.number(-0.05, 0.2)]
    pair = {"teeth": draw.teeth(10, 120), **draw.size(module), "face_width": 8 * module}
    pair |= {"rack": draw.one("one-sided", "two-sided", own)}
    pair |= draw.some(addendum=draw.number(0.4, 1.5), clearance=draw.number(0.1, 0.7))
    load = {"torque": draw.number(1, 50) * module**3, "allowed_contact_stress": 1200}
    return {"": {"kind": "evolute"}, "pair": pair, "load": load}, "analyze"


def _cylinder_cone(draw):
    pair = {"teeth": draw.teeth(16, 40), "module": 2, "face_width": draw.number(3, 22)}
    pair |= draw.some(
        spiral_angle=draw.number(20, 60),
        travel=draw.number(5, 50),
        barrel_radius=draw.number(10, 200),
        addendum=draw.number(0.5, 1.2),
    )
    tables = {"": {"kind": "cylinder-cone"}, "pair": pair}
    return tables | {"load": {"torque": draw.number(5, 300)}}, "analyze"


TOPICS = {
    "teeth": _teeth,
    "bodies": _bodies,
    "blanks": _blanks,
    "contact": _contact,
    "searches": _searches,
    "cylindrical": _cylindrical,
    "shifts": _shifts,
    "evolute": _evolute,
    "cylinder-cone": _cylinder_cone,
}


def careless_project(topic, seed):
    """Tables by heading, and the command to run on them."""
    return TOPICS[topic](_Draw(seed))
