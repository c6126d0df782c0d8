"""Other programs that some tests drive."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support.designs import ROOT


def find_program(*names):
    """Its path; without it the test is skipped, or fails if CI requires every program."""
    for name in names:
        if path := shutil.which(name):
            return path
    stop = pytest.fail if os.environ.get("BEVEL_CAD_REQUIRE_PROGRAMS") else pytest.skip
    return stop(f"this test needs the program {names[0]}, which is not on the PATH")


_SETTINGS = """<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences"><FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
<FCParamGroup Name="Mod"><FCParamGroup Name="Start"><FCBool Name="ShowOnStartup" Value="0"/>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"""


def mod_folder(home):
    folder = Path(home, ".local/share/FreeCAD/Mod")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def run_freecad(script, home, gui=False):
    """Run a script in a FreeCAD that has only this addon, and return the JSON that it writes.

    FreeCAD exits with 0 after an exception, so the result file is what counts.
    """
    if not any(mod_folder(home).iterdir()):
        (mod_folder(home) / "bevel_cad").symlink_to(ROOT)
    (home / "user.cfg").write_text(_SETTINGS)
    command = [find_program("freecadcmd", "FreeCADCmd")]
    if gui:
        screen = [find_program("xvfb-run"), "-a", "-s", "-screen 0 1400x1000x24"]
        command = [*screen, find_program("freecad", "FreeCAD")]
    environment = {"HOME": str(home), "PATH": os.defpath, "LANG": "C.UTF-8", "CHECKOUT": str(ROOT)}
    command += ["-u", home / "user.cfg", script]
    done = subprocess.run(
        command,
        cwd=home,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (home / "result.json").exists(), done.stdout + done.stderr
    return json.loads((home / "result.json").read_text())
