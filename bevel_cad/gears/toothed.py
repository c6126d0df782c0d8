"""What a gear family tells the shape layer: a body of revolution with teeth cut into it.

In the axial half-plane the teeth fill the region between two chains that run from one
point to another. Over a tooth the surface follows the `crest`; in a gap it follows the
`floor`. The `core` closes the outline. All three have the material on their left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from bevel_cad.gears.arrays import Array, Values
from bevel_cad.gears.outline import Chain


@dataclass(frozen=True)
class Strip:
    """One smooth strip of a tooth's side; u runs along the tooth and v toward its tip."""

    # (u, v) -> (r + iz, azimuth)
    place: Callable[[Values, Values], tuple[Values, Values]]
    # r + iz -> (u, v)
    locate: Callable[[Values], tuple[Values, Values]]


@dataclass(frozen=True)
class ToothSide:
    """A fillet (v from 0 to 1) and a flank (v from 0 up) that share u where they meet."""

    fillet: Strip
    flank: Strip
    # r + iz -> a measure that is positive on the flank and negative on the fillet
    above_fillet: Callable[[Values], Values]


@dataclass(frozen=True)
class Box:
    """An axis-parallel box between two corners."""

    low: tuple[float, float, float]
    high: tuple[float, float, float]


@dataclass(frozen=True)
class ToothedBody:
    teeth: int
    crest: Chain
    floor: Chain
    core: Chain
    # The side at the lower azimuth (None if it mirrors the other), then the side at the higher.
    sides: tuple[ToothSide | None, ToothSide]
    cutouts: tuple[Box, ...] = ()


class Part(Protocol):
    """Anything that has a solid: a gear or a blank."""

    @property
    def name(self) -> str: ...

    def toothed_body(self) -> ToothedBody: ...


@runtime_checkable
class Pair(Protocol):
    """Two gears in mesh."""

    @property
    def pinion(self) -> Part: ...

    @property
    def wheel(self) -> Part: ...

    def placements(self, rotation: float = 0.0) -> tuple[Array, Array]: ...
