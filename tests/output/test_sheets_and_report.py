import itertools
import math
import subprocess

import cadquery as cq
import ezdxf
import numpy as np
import pytest
from ezdxf import bbox
from ezdxf.disassemble import recursive_decompose
from pytest import approx
from support.designs import MINIMAL, reference
from support.programs import find_program

import bevel_cad as bc

BODY = bc.Body(bore=20, hub_diameter=36, hub_length=12)
GEARS = {
    "pinion": lambda: reference(bodies=(BODY, BODY)).pinion,
    "wheel": lambda: reference(bodies=(BODY, BODY)).wheel,
    "crown": lambda: bc.BevelPair((15, 30), 3, 12, shaft_angle=120).wheel,
    "slim": lambda: bc.BevelPair((17, 25), 0.5, 10, shaft_angle=12).pinion,
    "huge": lambda: bc.BevelPair((20, 200), 30, 400).wheel,
}


@pytest.mark.parametrize("name", GEARS)
@pytest.mark.lowest
def test_dimensions_equal_the_geometry_and_no_text_overlaps(tmp_path, name):
    gear = GEARS[name]()
    pair = gear.tooth.cones.pair
    bc.export_dxf(gear, tmp_path / "sheet.dxf", title="Ж" * 120)
    document = ezdxf.readfile(tmp_path / "sheet.dxf")
    audit, space = document.audit(), document.modelspace()
    assert not (audit.has_errors or audit.has_fixes) and document.units == ezdxf.units.MM
    expected = [gear.outer_tip_diameter, abs(gear.apex_to_crown), gear.mounting_distance]
    expected += [
        gear.pitch_angle,
        gear.tip_angle,
        gear.root_angle,
        pair.outer_distance,
        pair.face_width,
    ]
    expected += [size for size in (gear.body.bore, gear.body.hub_diameter) if size]
    dimensions = space.query("DIMENSION")
    assert sorted(item.get_measurement() for item in dimensions) == approx(sorted(expected))
    printed = [
        e.text for item in dimensions for e in item.virtual_entities() if e.dxftype() == "MTEXT"
    ]
    assert sorted(float(text.strip("%c°Ø")) for text in printed) == approx(
        sorted(expected), abs=6e-4
    )
    assert len(space.query("HATCH")) == 2

    frame = bbox.extents(space.query('*[layer=="FRAME"]'))
    texts = [
        bbox.extents([e]) for e in recursive_decompose(space) if e.dxftype() in ("TEXT", "MTEXT")
    ]
    assert all(frame.contains(box) for box in texts)
    assert not any(a.has_overlap(b) for a, b in itertools.combinations(texts, 2))


def test_tooth_sections_are_true_size_with_the_blank_overlaid(tmp_path):
    blank = bc.fit_blank(reference().pinion)
    bc.export_dxf(blank, tmp_path / "sheet.dxf")
    document = ezdxf.readfile(tmp_path / "sheet.dxf")
    layers = {entity.dxf.layer for entity in document.modelspace()}
    views = ("AXIAL", "TOE", "MEAN", "HEEL")
    assert {f"{view}_{state}" for view in views for state in ("FINISHED", "BLANK")} < layers
    finished, rough = (bbox.extents(document.blocks[f"MEAN_{s}"]) for s in ("FINISHED", "BLANK"))
    assert finished.extmax.y == approx(5.8, abs=0.02)
    assert finished.extmax.y - rough.extmax.y == approx(0.5)


def test_chord_matches_the_handbook_formula():
    gear, s = reference().pinion, 9.30986
    assert gear.outer_chordal_thickness == approx(s - s**3 / (6 * 75**2), abs=1e-4)
    assert gear.outer_chordal_height == approx(7 + s**2 * math.cos(math.atan(0.5)) / 300, abs=1e-3)


def test_names_appear_as_typed_everywhere(project_file, tmp_path):
    title, name = r"=Редуктор $x^2$ {\P} <b> 5%", "@Шестерня 'A'"
    text = f"title = '{title}'\n{MINIMAL}[pinion]\nname = \"{name}\"\n[wheel.blank]\n"
    results = bc.load_project(project_file(text + "[load]\ntorque = 120\n[optimize]\n")).build(
        tmp_path
    )
    assembly = cq.Assembly.importStep(str(tmp_path / "pair.step"))
    assert (assembly.name, assembly.children[0].name) == (title, name)
    shown = [
        e.plain_text() for e in ezdxf.readfile(tmp_path / "pinion.dxf").modelspace().query("TEXT")
    ]
    assert title in shown and name in shown
    assert not any(part in (tmp_path / "pinion_inspection.csv").read_text() for part in "=@")

    report = subprocess.check_output(
        [find_program("pdftotext"), tmp_path / "report.pdf", "-"]
    ).decode()
    pressure = f"{results['analysis']['max_pressure']:.0f} MPa"
    parts = (
        title,
        name,
        bc.__version__,
        pressure,
        "Basic rack",
        "before optimising",
        "Wheel's blank",
    )
    assert [part for part in parts if part not in report] == []
    assert results["solids"]["wheel"]["mass"] == approx(
        results["solids"]["wheel"]["volume"] * 7.8e-6
    )


def test_tooth_sections_on_the_sheet_have_the_true_thickness(tmp_path):
    gear = reference().wheel
    bc.export_dxf(gear, tmp_path / "sheet.dxf")
    blocks = ezdxf.readfile(tmp_path / "sheet.dxf").blocks
    (curve,) = [
        e
        for block in blocks
        for e in block
        if e.dxf.layer == "HEEL_FINISHED" and e.dxftype() == "LWPOLYLINE"
    ]
    x, y = np.array(curve.get_points("xy")).T
    rising = (x > 0) & (np.gradient(y) < -1e-3)
    assert 2 * np.interp(0, y[rising][::-1], x[rising][::-1]) == approx(
        gear.outer_thickness, rel=0.01
    )
