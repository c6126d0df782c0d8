"""What the pairs of all families share."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

from bevel_cad.errors import refusal
from bevel_cad.quantities import LENGTH, read_module, read_teeth

GEARS = ("pinion", "wheel")


class GearPair:
    if TYPE_CHECKING:
        teeth: tuple[int, int]
        pinion: Any
        wheel: Any
        # The arguments as they were given.
        _given: dict[str, Any]

    def replace(self, **changes: Any) -> Self:
        """A pair with some arguments changed. Those left to their defaults are worked out anew."""
        size: dict[str, Any] = {"module": None, "diametral_pitch": None}
        return type(self)(**self._given | (size if size.keys() & changes.keys() else {}) | changes)

    @property
    def ratio(self) -> float:
        return self.teeth[1] / self.teeth[0]

    def _figures(self, keys: str) -> dict[str, Any]:
        """Named attributes, and both gears' figures."""
        values = {
            key: getattr(self, key) for key in ("module", "face_width", *keys.split(), "ratio")
        }
        listed = {
            key: list(value) if isinstance(value, tuple) else value for key, value in values.items()
        }
        return listed | {"pinion": self.pinion.as_dict(), "wheel": self.wheel.as_dict()}


def read_size(given: dict[str, Any]) -> tuple[tuple[int, int], float, float]:
    """Teeth, module and face width."""
    teeth, module = (
        read_teeth(given["teeth"]),
        read_module(given["module"], given["diametral_pitch"]),
    )
    if given["face_width"] is None:
        raise refusal("face_width", "missing", "give the length of the teeth in mm.")
    return teeth, module, LENGTH.read("face_width", given["face_width"], module / 10, 1e5)


def last_passing(
    passes: Callable[[float], bool], good: float, bad: float, steps: int = 12
) -> float:
    """Bisect for the value nearest to `bad` that passes."""
    for _ in range(steps):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good
