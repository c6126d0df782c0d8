"""Pack the addon. Unpack the zip in FreeCAD's Mod folder."""

import argparse
import zipfile
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
PATTERNS = ("LICENSE", "bevel_cad/**/*", "templates/**/*", "freecad_addon/freecad/**/*")
NAMESPACE = "https://wiki.freecad.org/Package_Metadata"


def package_file(email: str | None, url: str | None) -> bytes:
    """`package.xml`, with the two addresses that the Addon Manager asks for."""
    ElementTree.register_namespace("", NAMESPACE)
    package = ElementTree.parse(ROOT / "package.xml").getroot()
    if email:
        package.findall("{*}maintainer")[0].set("email", email)
    if url:
        link = ElementTree.SubElement(package, f"{{{NAMESPACE}}}url")
        link.text = url
        link.attrib = {"type": "repository", "branch": "main"}
    ElementTree.indent(package)
    return bytes(ElementTree.tostring(package, encoding="UTF-8", xml_declaration=True))


def make_zip(target: Path, email: str | None = None, url: str | None = None) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("BevelGears/package.xml", package_file(email, url))
        for file in sorted(file for pattern in PATTERNS for file in ROOT.glob(pattern)):
            if file.is_file() and "__pycache__" not in file.parts:
                archive.write(file, Path("BevelGears", file.relative_to(ROOT)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path("dist/BevelGears.zip"))
    parser.add_argument("--email", help="the maintainer's e-mail address")
    parser.add_argument("--url", help="the public repository's address")
    options = parser.parse_args()
    make_zip(options.file, options.email, options.url)
    print(f"Wrote {options.file}")
    if not (options.email and options.url):
        print("It installs by hand. For the Addon Manager, also give --email and --url.")
