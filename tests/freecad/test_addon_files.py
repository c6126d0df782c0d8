import ast
import subprocess
import sys
import zipfile
from graphlib import TopologicalSorter
from xml.etree import ElementTree

from support.designs import ROOT

import bevel_cad as bc

PACKAGE = "freecad.bevel_gears"


def imported_by(file):
    """The addon's own modules, also those imported inside functions."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module == PACKAGE:
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith(PACKAGE):
            yield node.module.rpartition(".")[2]


def test_modules_do_not_import_each_other_in_a_circle():
    files = (ROOT / "freecad_addon/freecad/bevel_gears").glob("*.py")
    imports = {file.stem: set(imported_by(file)) for file in files}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("fields") < order.index("panel")


def test_packed_package_file_has_what_the_addon_manager_needs(tmp_path):
    addresses = "--email", "gears@example.org", "--url", "https://example.org/gears"
    script = ROOT / "freecad_addon/make_zip.py"
    subprocess.run([sys.executable, script, tmp_path / "a.zip", *addresses], check=True)
    archive = zipfile.ZipFile(tmp_path / "a.zip")
    package = ElementTree.fromstring(archive.read("BevelGears/package.xml"))
    assert package.findtext("{*}version") == bc.__version__
    assert f"BevelGears/{package.findtext('{*}icon')}" in archive.namelist()
    assert package.find("{*}maintainer").get("email") == addresses[1]
    assert package.findtext("{*}url[@type='repository']") == addresses[3]
    assert package.findtext("{*}pythonmin") == "3.11"
    assert {"numpy", "scipy"} < {item.text for item in package.iterfind(".//{*}depend")}
