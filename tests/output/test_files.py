"""Whose files are written, and how."""

import os
import re
import stat
import tempfile

import cadquery as cq
import pytest
from OCP.Interface import Interface_Static
from support.designs import MINIMAL

import bevel_cad as bc
from bevel_cad.output.files import staged

LOADED = MINIMAL + "[load]\ntorque = 120\n"
NOBODY = 65534
as_superuser = pytest.mark.skipif(
    not hasattr(os, "geteuid") or os.geteuid() != 0, reason="only root can give a file away"
)


@pytest.mark.lowest
def test_step_file_is_the_same_whatever_the_host_did_before(tmp_path):
    pair = bc.BevelPair((10, 12), 2, 5)

    def written():
        bc.export_step(pair, tmp_path / "pair.step")
        return re.sub(r"'\d{4}-\d\d-\d\dT[^']*'", "", (tmp_path / "pair.step").read_text())

    first = written()
    assert f"'bevel_cad {bc.__version__}'" in first.split("DATA;")[0] and "PCURVE" in first
    keys = ("write.surfacecurve.mode", "write.precision.mode", "write.step.schema")
    usual = [Interface_Static.CVal_s(key) for key in keys]
    try:
        box = cq.Solid.makeBox(1, 1, 1)
        box.exportStep(str(tmp_path / "box.step"), write_pcurves=False, precision_mode=-1)
        Interface_Static.SetCVal_s("write.step.schema", "AP203")
        hosts = [Interface_Static.CVal_s(key) for key in keys]
        assert written() == first
        assert [Interface_Static.CVal_s(key) for key in keys] == hosts != usual
    finally:
        for key, value in zip(keys, usual, strict=True):
            Interface_Static.SetCVal_s(key, value)


@pytest.mark.parametrize("owner", [None, pytest.param(NOBODY, marks=as_superuser)])
def test_read_only_project_is_refused_before_the_search(command, project_file, owner):
    path = project_file(LOADED)
    path.chmod(0o444)
    if owner:
        os.chown(path, owner, owner)
    before = path.stat()
    status, _, err = command("optimize", path, "--save")
    assert status == 2 and "read-only" in err and "Peak" not in err
    assert path.read_text() == LOADED and path.stat()[:5] == before[:5]


@as_superuser
@pytest.mark.parametrize("may_give_away", [True, False])
def test_saving_keeps_a_colleagues_ownership(command, project_file, monkeypatch, may_give_away):
    path = project_file(LOADED)
    path.chmod(0o664)
    os.chown(path, NOBODY, NOBODY)

    def refuse(*_):
        raise PermissionError

    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    assert command("optimize", path, "--save").status == 0
    assert "[modification]" in path.read_text()
    assert (path.stat().st_uid, stat.S_IMODE(path.stat().st_mode)) == (NOBODY, 0o664)


def test_read_only_output_stops_the_whole_export(tmp_path):
    (tmp_path / "b").write_text("approved")
    (tmp_path / "b").chmod(0o444)
    with pytest.raises(bc.OutputError, match="read-only"), staged(tmp_path) as scratch:
        for name in "ab":
            (scratch / name).write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["approved"]


def test_files_are_not_moved_out_of_an_owner_only_folder(tmp_path, monkeypatch):
    """On Windows they would keep that folder's access."""
    private, make = [], tempfile.mkdtemp
    monkeypatch.setattr(tempfile, "mkdtemp", lambda *a: private.append(make(*a)) or private[-1])
    with staged(tmp_path) as scratch:
        (scratch / "a").write_text("new")
        inode = (scratch / "a").stat().st_ino
    assert not any(folder.startswith(str(tmp_path)) for folder in private)
    assert (tmp_path / "a").stat().st_ino != inode and len(list(tmp_path.iterdir())) == 1
