import numpy as np
import pytest
from pytest import approx
from support.designs import differential, reference
from support.solids import round_trip, volume

import bevel_cad as bc


def test_published_area_and_fit():
    blank = bc.fit_blank(reference().pinion)
    assert blank.tooth_area == approx(29.86, rel=0.03)
    allowance = blank.allowance
    assert (allowance.tip_depth, allowance.tip_stock, allowance.lower_stock) == (0.5, -0.1, 0)
    assert (allowance.middle_depth, allowance.lower_depth) == approx((2.35, 7.05), rel=0.03)
    # The published fit moves in steps of 0.1.
    assert 0.3 < allowance.middle_stock <= 0.4
    areas = blank.areas()
    assert areas.tip < 0 < areas.flank and areas.root < 0


def test_stock_is_added_at_the_three_depths():
    gear, mean = reference().pinion, reference().mean_cone_distance
    depths, stocks = np.array([0.6, 2.5, 6.0]), np.array([-0.05, 0.45, 0.2])
    keys = [
        f"{place}_{what}" for what in ("depth", "stock") for place in ("tip", "middle", "lower")
    ]
    blank = bc.fit_blank(gear, **dict(zip(keys, [*depths, *stocks], strict=True)))
    angles = np.degrees(gear._tooth.tip_angle_on(mean) - depths / mean)
    turn = blank.half_thickness_angle(mean, angles) - gear.half_thickness_angle(mean, angles)
    assert np.radians(turn) * mean * np.sin(np.radians(angles)) == approx(stocks)
    assert np.degrees(blank._tooth.tip_angle_on(mean)) == approx(angles[0])


@pytest.mark.parametrize("surplus", [0.01, 0.08])
def test_surplus_holds_on_every_sphere_by_plain_summing(surplus):
    gear = reference(modification=bc.Modification()).wheel
    blank = bc.fit_blank(gear, surplus)

    def area(part, distance):
        edges = np.linspace(np.radians(gear.root_angle), part._tooth.tip_angle_on(distance), 40001)
        half = part.half_thickness_angle(distance, np.degrees((edges[1:] + edges[:-1]) / 2))
        return np.sum(half * -np.diff(np.cos(edges)))

    shares = [area(blank, L) / area(gear, L) - 1 for L in np.linspace(58.8525, 83.8525, 6)]
    assert min(shares) == approx(surplus, abs=2e-5)
    assert (blank.allowance.lower_stock > 0) == (surplus > 0.05)


@pytest.mark.parametrize("name", ["pinion", "wheel"])
def test_solids_confirm_the_surplus(name):
    gear = getattr(differential(modification=bc.Modification()), name)
    blank = bc.fit_blank(gear)
    spare = volume(round_trip(blank)) - volume(round_trip(gear))
    pair = differential()
    spheres = np.linspace(pair.outer_cone_distance - 23, pair.outer_cone_distance, 41)
    assert spare > 0.01 * blank.teeth_volume
    assert spare == approx(2 * gear.teeth * 23 * blank.areas(spheres).surplus.mean(), rel=0.1)


def test_given_stock_that_is_too_little_is_reported():
    blank = bc.fit_blank(reference().pinion, middle_stock=0.1, lower_stock=0)
    assert "would not fill" in blank.as_dict()["warnings"][0]


def test_impossible_allowances_are_refused():
    with pytest.raises(bc.InputError, match="largest surplus"):
        bc.fit_blank(reference().pinion, 0.5)
    with pytest.raises(bc.InputError, match="pointed"):
        bc.fit_blank(reference().pinion, tip_stock=-2)
    with pytest.raises(bc.InputError, match="middle_depth"):
        bc.fit_blank(reference().pinion, tip_depth=2, middle_depth=1)
