import math

import pytest
from pytest import approx
from support.designs import MINIMAL, reference

import bevel_cad as bc
from bevel_cad.contact.film import least_film
from bevel_cad.project.library import _built_in

LOADED = MINIMAL + "[modification]\n[load]\ntorque = 120\n"


def test_every_built_in_entry_states_its_source():
    assert all(len(item.source) > 20 for named in _built_in().values() for item in named.values())


def test_hardness_gives_the_safety_figure(project_file):
    text = LOADED + 'material = "Case-Hardened-Steel"\nhardness = [62, 60]\n'
    result = bc.load_project(project_file(text)).analyze()
    assert result["contact_safety"] == approx(22.56 * 60 / result["max_pressure"])


def test_team_material_sets_the_elasticity(project_file):
    project_file(
        "[materials.soft]\nelastic_modulus = '26.25 GPa'\npoisson_ratio = 0.3\ndensity = 900",
        "t.toml",
    )
    soft = 'libraries = ["t.toml"]\n' + LOADED.replace("120", "15") + 'material = "soft"'
    # An eighth of both modulus and torque gives the same strains.
    steel = bc.load_project(project_file(LOADED)).analyze()["max_pressure"]
    assert bc.load_project(project_file(soft)).analyze()["max_pressure"] == approx(steel / 8)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LOADED + 'material = "stele"', 'unknown. Did you mean "steel"'),
        (LOADED + 'oil = "cylinder-oil"', "speed"),
        (LOADED + 'oil = "cylinder-oil"\nspeed = 9\noil_temperature = 150', "30 to 100"),
        (LOADED + "hardness = 60", "case-hardened-steel"),
        ('libraries = "absent.toml"\n' + LOADED, "absent.toml"),
    ],
    ids=range(5),
)
def test_unknown_or_incomplete_entries_name_the_cause(project_file, text, words):
    with pytest.raises(bc.InputError, match=words):
        bc.load_project(project_file(text))


def test_film_formula_in_si_units():
    speed, load = 0.05 * 3 / (2.3e11 * 0.012), 4000 / (2.3e11 * 0.012**2)
    metres = (
        0.012 * 3.63 * speed**0.68 * (2e-8 * 2.3e11) ** 0.49 * load**-0.073 * (1 - math.exp(-1.36))
    )
    assert least_film((50, 20), 3000, 12, 4000, 2, 115_000) == approx(1e6 * metres)


def test_film_of_a_pair_matches_the_virtual_spur_gears():
    result = bc.analyze(reference(), 120)
    oil = bc.Library().oil("heavy-machine-oil")
    assert oil.at(60) == approx((50.5, 21.3))
    # At the start of contact on the virtual spur gears, with half of the load.
    rho = 12.2 + result.worst.cycle.phase[0] * 12.56, 48.8 - result.worst.cycle.phase[0] * 12.56
    radius = 1 / (1 / rho[0] + 1 / rho[1])
    speed = 1000 * math.pi / 30 * 0.894 * (rho[0] + rho[1] / 4) / 2
    expected = least_film((50.5, 21.3), speed, radius, 2000, 50, 210_000 / 1.82)
    assert result.film_thickness(oil, 1000) == approx(expected, rel=0.03)
