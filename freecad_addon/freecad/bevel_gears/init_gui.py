"""FreeCAD runs this when its GUI starts."""

import FreeCADGui
from freecad.bevel_gears.views import icon


class BevelGearsWorkbench(FreeCADGui.Workbench):
    MenuText = "Bevel Gears"
    ToolTip = "Exact straight bevel pairs"
    Icon = icon("pair")

    def Initialize(self) -> None:
        from freecad.bevel_gears.commands import COMMANDS

        for name, command in COMMANDS.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("Bevel Gears", list(COMMANDS))
        self.appendMenu("Bevel &Gears", list(COMMANDS))

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


FreeCADGui.addWorkbench(BevelGearsWorkbench())
