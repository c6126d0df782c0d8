"""Seeded random designs of every family, from the whole input range."""

import numpy as np

import bevel_cad as bc


def _cylindrical(random, either):
    cutter = bc.ShaperCutter(
        teeth=int(random.integers(12, 60)), profile_shift=random.uniform(-0.3, 0.5)
    )
    pair = bc.CylindricalPair(
        random.integers(5, 35, 2).tolist(),
        module := float(np.exp(random.uniform(-1.5, 3.5))),
        module * random.uniform(1, 15),
        pressure_angle=either(20, random.uniform(12, 30)),
        helix_angle=either(0, random.uniform(-40, 40)),
        profile_shift=random.uniform(-0.4, 0.9, 2).tolist(),
        addendum=either(1, random.uniform(0.7, 1.3)),
        backlash=either(0, 0.1 * module),
        cutter=either(None, cutter),
    )
    return pair.pinion, pair.wheel


def _evolute(random, either):
    own = [random.uniform(0.15, 0.6), *random.uniform(-0.08, 0.12, int(random.integers(0, 4)))]
    rack = either(own, either("one-sided", "two-sided"))
    pair = bc.EvolutePair(
        random.integers(10, 60, 2).tolist(), random.uniform(0.3, 12), 10, rack=rack
    )
    return pair.pinion, pair.wheel


def _cylinder_cone(random, either):
    pair = bc.CylinderConePair(
        random.integers(12, 40, 2).tolist(),
        module := random.uniform(0.5, 10),
        module * random.uniform(1, 6),
        cone_angle=random.uniform(5, 60),
        spiral_angle=random.uniform(25, 65),
        pressure_angle=either(20, random.uniform(17, 28)),
        backlash=either(0, 0.1 * module),
    )
    return pair.pinion, pair.wheel


def _forged(random, either):
    pair = bc.BevelPair(
        random.integers(9, 24, 2).tolist(),
        module := random.uniform(2, 10),
        module * random.uniform(1.5, 3),
        pressure_angle=random.uniform(20, 26),
        shaft_angle=either(90, random.uniform(50, 120)),
        modification=either(None, bc.Modification()),
    )
    gear, outer, face = pair.wheel, pair.outer_cone_distance, pair.face_width
    hub = either(None, gear.outer_pitch_diameter * random.uniform(0.3, 0.6))
    body = bc.Body(
        back_radius=either(None, outer * random.uniform(0.94, 1.1)),
        trim_diameter=either(None, gear.outer_tip_diameter * random.uniform(0.88, 1.01)),
        front_distance=either(
            None, gear.apex_to_crown * (1 - face / outer) * random.uniform(1, 1.3)
        ),
        toe_web=either(None, face * random.uniform(0.02, 0.4)),
        heel_web=either(None, face * random.uniform(0.02, 0.4)),
        web_angle=either(None, random.uniform(10, 90)),
        bore=either(None, gear.outer_pitch_diameter * 0.2),
        hub_diameter=hub,
        hub_length=hub and module,
    )
    pair = pair.replace(bodies=(bc.Body(), body))
    bc.analyze(pair, 1e-3 * face * (module * pair.teeth[0]) ** 2).as_dict()
    part = either(pair.wheel, bc.fit_blank(pair.wheel))
    part.inspection_grid(), bc.check_draft(part), pair.as_dict()
    tools = bc.die_set(part, shrinkage=0.01, spark_gap=0.005 * module)
    return part, tools.die, tools.punch, tools.electrode


FAMILIES = {
    "cylindrical": _cylindrical,
    "evolute": _evolute,
    "cylinder-cone": _cylinder_cone,
    "forged": _forged,
}


def random_parts(family, seed):
    """The parts of one design, or none if it is refused."""
    random = np.random.default_rng(seed)
    try:
        return FAMILIES[family](
            random, lambda usual, other: usual if random.random() < 0.5 else other
        )
    except bc.InputError:
        return ()
