"""Pack the addon: `python freecad_addon/make_zip.py [FILE]`. Unpack it in FreeCAD's Mod folder."""

import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATTERNS = (
    "package.xml",
    "LICENSE",
    "bevel_cad/**/*",
    "templates/**/*",
    "freecad_addon/freecad/**/*",
)


def make_zip(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(file for pattern in PATTERNS for file in ROOT.glob(pattern)):
            if file.is_file() and "__pycache__" not in file.parts:
                archive.write(file, Path("BevelGears", file.relative_to(ROOT)))


if __name__ == "__main__":
    path = Path(sys.argv[1] if len(sys.argv) > 1 else "dist/BevelGears.zip")
    make_zip(path)
    print(f"Wrote {path}")
