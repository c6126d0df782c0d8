"""What the commands do. None of it needs the GUI."""

import importlib.util
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import FreeCAD
from freecad.bevel_gears import binding
from freecad.bevel_gears.fields import FIELDS
from freecad.bevel_gears.gear import add_gear, gears_of, part_of
from freecad.bevel_gears.pair import Pair, add_missing_blanks

from bevel_cad.errors import InputError, OutputError, SolidError
from bevel_cad.gears.bevel.modification import Modification
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.output.files import PathLike, replacing, staged
from bevel_cad.project.base import GEARS
from bevel_cad.project.bevel import changes_of
from bevel_cad.project.bevel_load import run_search
from bevel_cad.project.document import located
from bevel_cad.project.editing import updated
from bevel_cad.project.text import TextFile, read_text
from bevel_cad.synthesis.pressure.search import Optimum


def make_pair(document: Any = None, teeth: tuple[int, int] = (15, 30), **arguments: Any) -> Any:
    """Add a pair and its two gears to a document. The arguments are those of `BevelPair`."""
    arguments = (
        {"face_width": 25} | ({} if "diametral_pitch" in arguments else {"module": 5}) | arguments
    )
    pair = BevelPair(teeth, **arguments)
    tables = {"pair": {"teeth": pair.teeth}}
    for key, value in arguments.items():
        if key == "bodies":
            tables |= {"pinion": pair.bodies[0].as_table(), "wheel": pair.bodies[1].as_table()}
        elif key == "modification":
            tables |= {key: asdict(value)} if value else {}
        elif value is not None:
            tables["pair"][key] = getattr(pair, key, value)
    return _add_pair(document, updated("format = 1\n", tables), "")


def open_project(document: Any, path: PathLike) -> Any:
    """Add the pair of a project file. If the project asks for it, it is optimised first."""
    file = Path(path).resolve()
    with located(path):
        text = read_text(file).text
        project, _ = binding.parsed(text, str(file))
        if best := project._optimum(None):
            text = updated(text, changes_of(best))
    return _add_pair(document, text, str(file))


def _add_pair(document: Any, text: str, path: str) -> Any:
    project, _ = binding.parsed(text, path)
    document = document or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    obj = document.addObject("App::FeaturePython", "BevelPair")
    Pair(obj, text, path)
    obj.Rotation = project._rotation
    if "title" in project._document:
        obj.Label = project.title
    if FreeCAD.GuiUp:
        from freecad.bevel_gears.views import PairView

        PairView(obj.ViewObject)
    for role, name in project._names.items():
        gear = add_gear(obj, role)
        gear.Label = gear.Label if name == role else name
    add_missing_blanks(obj)
    document.recompute()
    return obj


def save_project(pair: Any, path: PathLike) -> None:
    """Write the pair as a project file, with the comments of the one that it came from."""
    binding.current(pair)
    with replacing(path) as scratch:
        scratch.write_bytes(TextFile("").encoded(binding.project_text(pair)))


def search_for(pair: Any) -> Callable[..., Optimum]:
    """The search as a function of (progress, cancel) that touches no document."""
    project, _ = binding.parsed(binding.project_text(pair, searching=True), pair.ProjectFile)
    return lambda *hooks: run_search(project.pair, project._load, project._search or {}, *hooks)


def apply_modification(pair: Any, modification: Modification) -> None:
    for field in FIELDS:
        if field.table == "modification":
            pair.setExpression(field.name, None)
            setattr(pair, field.name, getattr(modification, field.key))
            if field.automatic:
                setattr(pair, field.switch, False)
    pair.Crowned = True
    pair.Document.recompute()


def optimize(pair: Any) -> Optimum:
    """Crown the pair for the least pressure at its `Torque`."""
    best = search_for(pair)()
    apply_modification(pair, best.modification)
    return best


def export_step(pair: Any, directory: PathLike) -> None:
    """Write each gear and blank in its own frame, and `pair.step` as they are placed."""
    import Import

    # A failed pair still shows its last good shapes, which must not leave as its files.
    binding.current(pair)
    pair.Document.recompute()
    parts = {role: obj for role, obj in gears_of(pair).items() if not obj.Shape.isNull()}
    for obj in parts.values():
        if "Invalid" in obj.State or not obj.Shape.isValid():
            raise SolidError(f"{obj.Label} is not a valid solid. See its message in the tree.")
    if not {"pinion", "wheel"} <= parts.keys():
        raise InputError("The pinion or the wheel was deleted. Undo that, or make a new pair.")
    with staged(directory) as scratch:
        for role, obj in parts.items():
            Import.export(
                [obj],
                str(scratch / f"{role}.step"),
                keepPlacement=False,
                legacy=False,
                exportHidden=True,
            )
        Import.export(
            [parts["pinion"], parts["wheel"]],
            str(scratch / "pair.step"),
            keepPlacement=True,
            legacy=False,
            exportHidden=True,
        )


def export_dxf(pair: Any, directory: PathLike) -> None:
    """Write `pinion.dxf` and `wheel.dxf`."""
    if importlib.util.find_spec("ezdxf") is None:
        packages = Path(FreeCAD.getUserAppDataDir(), "Mod", "ezdxf")
        raise OutputError(
            "DXF export needs the Python package ezdxf, which this FreeCAD lacks. Install your "
            f'system\'s python3-ezdxf, or run `pip install --no-deps --target "{packages}" ezdxf '
            "pyparsing fonttools typing_extensions`, then restart FreeCAD."
        )
    from bevel_cad.output.dxf import export as dxf

    project, _ = binding.current(pair)
    with staged(directory) as scratch:
        for role, material in zip(GEARS, project._materials, strict=True):
            part = part_of(project, f"{role}_blank") or getattr(project.pair, role)
            labels = {
                "name": project._names[role],
                "title": project.title,
                "material": material.name,
            }
            dxf.export_dxf(part, scratch / f"{role}.dxf", mass=None, **labels)
