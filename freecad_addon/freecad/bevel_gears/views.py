"""How the objects appear in the GUI. Documents store this module's and these classes' names."""

from pathlib import Path
from typing import Any

from freecad.bevel_gears.stored import Stored


def icon(name: str) -> str:
    return str(Path(__file__).parent / "icons" / f"{name}.svg")


class _View(Stored):
    def __init__(self, view: Any) -> None:
        view.Proxy = self

    def attach(self, view: Any) -> None:
        self.object = view.Object

    def getIcon(self) -> str:
        return icon("pair")

    def doubleClicked(self, view: Any) -> bool:
        from freecad.bevel_gears.panel import show_panel

        if pair := getattr(view.Object, "Pair", view.Object):
            show_panel(pair)
        return True


class PairView(_View):
    def claimChildren(self) -> list[Any]:
        from freecad.bevel_gears.gear import gears_of

        return list(gears_of(self.object).values())


class GearView(_View):
    def __init__(self, view: Any) -> None:
        super().__init__(view)
        role = view.Object.Role
        view.ShapeColor = (0.88, 0.68, 0.33) if role.startswith("pinion") else (0.66, 0.72, 0.8)
        view.Deviation = 0.1
        view.Visibility = not role.endswith("blank")
