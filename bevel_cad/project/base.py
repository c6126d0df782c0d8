"""What every kind of project shares: names, output settings, the verbs and the build."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, ClassVar

from bevel_cad.errors import InputError
from bevel_cad.output.files import PathLike, staged
from bevel_cad.output.formats import DEFAULT_CHORD_TOLERANCE, MESH_FORMATS, read_chord_tolerance
from bevel_cad.project.document import Table
from bevel_cad.quantities import ANGLE, read_choice, read_name
from bevel_cad.version import __version__

FORMAT = 1
GEARS = ("pinion", "wheel")
Results = dict[str, Any]
Progress = Callable[[Any], object] | None


class Project(ABC):
    """A checked project file, from `load_project`. Each verb returns what its command prints."""

    kind: ClassVar[str]
    _tables: ClassVar[tuple[str, ...]]

    def __init__(self, document: Table, path: Path) -> None:
        top = document.only(("format", "kind", "title", "pair", *self._tables, *GEARS, "output"))
        if "pair" not in document:
            raise InputError(
                "There is no [pair] table. `bevel-cad new` writes a file to start from."
            )
        self.path, self._document = path, document
        self.title = read_name("title", top["title"]) if "title" in top else "pair"
        self._names = {
            gear: read_name(f"{gear}.name", document.table(gear).values.get("name", gear))
            for gear in GEARS
        }
        output = document.table("output").only(("mesh", "chord_tolerance", "rotation"))
        meshes = output.get("mesh", [])
        self._meshes = [
            read_choice("mesh", item, MESH_FORMATS)
            for item in (meshes if isinstance(meshes, list) else [meshes])
        ]
        self._chord = read_chord_tolerance(output.get("chord_tolerance", DEFAULT_CHORD_TOLERANCE))
        self._rotation = ANGLE.read("rotation", output.get("rotation", 0))

    @abstractmethod
    def geometry(self) -> Results:
        """Dimensions and checks."""

    def blank(self) -> Results:
        """The forging allowance of both gears."""
        raise self._not_for_kind("blank")

    def analyze(self, *, model: str | None = None, directory: PathLike | None = None) -> Results:
        """Contact figures; with a `directory`, plots are written there too."""
        raise self._not_for_kind("analyze")

    def optimize(
        self,
        *,
        model: str | None = None,
        method: str | None = None,
        directory: PathLike | None = None,
        save: bool = False,
        progress: Progress = None,
        cancel: Callable[[], bool] | None = None,
    ) -> Results:
        """The best design; `save` writes it into the project file."""
        raise self._not_for_kind("optimize")

    def build(self, directory: PathLike, *, progress: Progress = None) -> Results:
        """Write every output into a folder: all of them or, on a failure, none."""
        with staged(directory) as scratch:
            results = {"format": FORMAT, "version": __version__, "kind": self.kind}
            results |= {"title": self.title, **self._write_outputs(scratch, progress)}
            files = sorted([file.name for file in scratch.iterdir()] + ["results.json"])
            warnings = [*dict.fromkeys(all_warnings(results)), *_stale(Path(directory), files)]
            results |= {"files": files, "warnings": warnings}
            (scratch / "results.json").write_text(as_json(results) + "\n", "utf-8")
        return results

    @abstractmethod
    def _write_outputs(self, folder: Path, progress: Progress) -> Results: ...

    def _not_for_kind(self, verb: str) -> InputError:
        return InputError(
            f'`{verb}` does not apply to kind = "{self.kind}". Try geometry or build.'
        )


def as_json(results: Results) -> str:
    return json.dumps(results, indent=2, allow_nan=False)


def all_warnings(results: Results) -> Iterator[str]:
    yield from results.get("warnings", ())
    for value in results.values():
        if isinstance(value, dict):
            yield from all_warnings(value)


def _stale(directory: Path, files: list[str]) -> list[str]:
    """A part left over from another design could be cut by mistake, but is not ours to delete."""
    ours = (file for stem in (*GEARS, "pair") for file in directory.glob(f"{stem}*.*"))
    left = sorted(file.name for file in ours if file.name not in files and file.suffix != ".toml")
    return [f"Not from this build, and left as they were: {', '.join(left)}."] if left else []
