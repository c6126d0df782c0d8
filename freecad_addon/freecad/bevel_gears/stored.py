"""What the classes that documents store have in common."""

from typing import Any

READ_ONLY, HIDDEN = 1, 2


class Stored:
    """All state lives in properties. FreeCAD 0.20 and 1.0 ask for the rest by different names."""

    def dumps(self) -> None:
        return None

    def loads(self, state: object) -> None:
        return None

    __getstate__ = dumps
    __setstate__ = loads


def add_property(obj: Any, kind: str, name: str, group: str, tip: str, mode: int = 0) -> bool:
    """Add a property unless it is there, and say whether it was added."""
    added = name not in obj.PropertiesList
    if added:
        obj.addProperty(f"App::Property{kind}", name, group, tip)
    obj.setEditorMode(name, mode)
    return added
