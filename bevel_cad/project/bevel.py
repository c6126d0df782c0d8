"""A project of kind "bevel"."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from bevel_cad.contact.bevel.analysis import Analysis, analyze
from bevel_cad.errors import refusal
from bevel_cad.gears.bevel.allowance import Allowance
from bevel_cad.gears.bevel.blank import Blank
from bevel_cad.gears.bevel.body import Body
from bevel_cad.gears.bevel.modification import Modification
from bevel_cad.gears.bevel.pair import BevelPair
from bevel_cad.gears.checks import Check, check_figures
from bevel_cad.output.files import PathLike
from bevel_cad.project.base import GEARS, Progress, Project, Results
from bevel_cad.project.bevel_load import given, read_load, read_search, run_search
from bevel_cad.project.document import Table, field_names, located
from bevel_cad.project.editing import update_file
from bevel_cad.synthesis.allowance import fit_blank

PAIR_KEYS = (
    *(key for key in field_names(BevelPair) if key not in ("modification", "bodies")),
    "diametral_pitch",
)
BLANK_KEYS = ("surplus", *field_names(Allowance))
BLANK_SYMBOLS = dict(zip(("k", "h1", "h2", "h3", "dh1", "dh2", "dh3"), BLANK_KEYS, strict=True))


class BevelProject(Project):
    kind = "bevel"
    _tables = ("modification", "load", "assembly", "optimize")

    def __init__(self, document: Table, path: Path) -> None:
        super().__init__(document, path)
        arguments = document.table("pair").only(PAIR_KEYS)
        if "teeth" not in arguments:
            raise refusal("teeth", "missing", "add a line such as teeth = [15, 30] to [pair].")
        if "modification" in document:
            arguments["modification"] = document.table("modification").make(Modification)
        gears = [document.table(gear) for gear in GEARS]
        pinion, wheel = map(_body, gears)
        self.pair = BevelPair(**arguments, bodies=(pinion, wheel))
        self._blank_settings = {
            gear.name: gear.table("blank").only(BLANK_KEYS, BLANK_SYMBOLS)
            for gear in gears
            if "blank" in gear
        }
        self._load = read_load(document)
        self._search = read_search(document) if "optimize" in document else None
        # A bad allowance is refused by every command, not only by those that use it.
        for gear in self._blank_settings:
            self._blank_of(self.pair, gear)

    def geometry(self) -> Results:
        return self.pair.as_dict()

    def blank(self) -> Results:
        return {gear: self._blank_of(self.pair, gear).as_dict() for gear in GEARS}

    def analyze(self, *, model: str | None = None, directory: PathLike | None = None) -> Results:
        analysis = analyze(self.pair, **self._load | given(model=model))
        _plot(analysis, directory)
        return analysis.as_dict()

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
        search = (self._search or {}) | given(method=method)
        best = run_search(self.pair, self._load | given(model=model), search, progress, cancel)
        _plot(best.analysis, directory)
        if save:
            update_file(self.path, {"modification": asdict(best.modification)})
        return best.as_dict()

    def _blank_of(self, pair: BevelPair, gear: str) -> Blank:
        with located(f"[{gear}.blank]"):
            return fit_blank(getattr(pair, gear), **self._blank_settings.get(gear, {}))

    def _write_outputs(self, folder: Path, progress: Progress) -> Results:
        from bevel_cad.output.dxf import export_dxf
        from bevel_cad.project.solids import SolidWriter

        solids = SolidWriter(folder, self._meshes, self._chord)
        best = (
            None
            if self._search is None
            else run_search(self.pair, self._load, self._search, progress)
        )
        analysis = best.analysis if best else analyze(self.pair, **self._load)
        pair = analysis.pair
        results: Results = {"geometry": pair.as_dict(), "solids": {}, "blank": {}}
        if best:
            results["optimize"] = best.as_dict()
        if best or self._load["torque"]:
            results["analysis"] = analysis.as_dict()
            _plot(analysis, folder)
        for gear in (pair.pinion, pair.wheel):
            name = self._names[gear.name]
            volume = solids.part(gear, name)
            results["solids"][gear.name] = {"volume": volume}
            blank = self._blank_of(pair, gear.name) if gear.name in self._blank_settings else None
            if blank:
                blank_volume = solids.part(blank, f"{name} blank")
                results["solids"][blank.name] = {"volume": blank_volume}
                results["blank"][gear.name] = _blank_results(blank, blank_volume - volume)
            export_dxf(blank or gear, folder / f"{gear.name}.dxf")
        solids.pair(self.title, pair.placements(self._rotation))
        return results


def _plot(analysis: Analysis, directory: PathLike | None) -> None:
    if directory is not None:
        from bevel_cad.output.contact_plots import export_plots

        export_plots(analysis, directory)


def _body(gear: Table) -> Body:
    keys = field_names(Body)
    given = gear.only(("name", *keys, "blank"))
    return Table(gear.name, {key: given[key] for key in keys if key in given}).make(Body)


def _blank_results(blank: Blank, spare_volume: float) -> Results:
    """The blank's figures, with the surplus confirmed on the solids."""
    share = spare_volume / blank.teeth_volume
    by_volume = Check(
        f"{blank.name}_volume_surplus", share, blank.surplus, "", "Raise middle_stock."
    )
    return blank.as_dict() | {
        "surplus_volume": spare_volume,
        **check_figures([*blank.checks, by_volume]),
    }
