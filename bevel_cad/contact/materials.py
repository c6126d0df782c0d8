"""What the contact models need to know of a gear's material and of the oil."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from bevel_cad.errors import refusal
from bevel_cad.quantities import NUMBER, STRESS, Quantity, read_name

_DENSITY = Quantity("kg/m³", often_large=True)


@dataclass(frozen=True, kw_only=True)
class Material:
    """Steel by default. Stresses are in MPa and the density in kg/m³.

    The contact limit is `allowed_contact_stress` or else `hardness` (HRC) times
    `contact_stress_per_hrc`. Without either there is no safety figure.
    """

    name: str = "steel"
    elastic_modulus: float = 210_000.0
    poisson_ratio: float = 0.3
    density: float = 7800.0
    allowed_contact_stress: float | None = None
    allowed_bending_stress: float | None = None
    hardness: float | None = None
    contact_stress_per_hrc: float | None = None
    source: str = ""

    def __post_init__(self) -> None:
        allowed = self.allowed_contact_stress
        rule = self.contact_stress_per_hrc
        vars(self).update(
            name=read_name("name", self.name),
            elastic_modulus=STRESS.read("elastic_modulus", self.elastic_modulus, 500, 1e6),
            poisson_ratio=NUMBER.read("poisson_ratio", self.poisson_ratio, 0, 0.45),
            density=_DENSITY.read("density", self.density, 100, 25_000),
            allowed_contact_stress=STRESS.read_optional("allowed_contact_stress", allowed, 1, 1e4),
            allowed_bending_stress=STRESS.read_optional(
                "allowed_bending_stress", self.allowed_bending_stress, 1, 1e4
            ),
            hardness=NUMBER.read_optional("hardness", self.hardness, 20, 70),
            contact_stress_per_hrc=STRESS.read_optional("contact_stress_per_hrc", rule, 1, 100),
            source=str(self.source),
        )
        if self.hardness and not rule:
            problem = f'"{self.name}" has no contact_stress_per_hrc. Use "case-hardened-steel".'
            raise refusal("hardness", self.hardness, problem)

    @property
    def contact_limit(self) -> float | None:
        by_hardness = (self.hardness or 0) * (self.contact_stress_per_hrc or 0)
        return self.allowed_contact_stress or by_hardness or None


Materials = tuple[Material, Material]


def read_materials(value: object) -> Materials:
    """Pinion's and wheel's, from None, one material or two."""
    if value is None or isinstance(value, Material):
        return value or Material(), value or Material()
    if not isinstance(value, Sequence) or [type(item) for item in value] != [Material, Material]:
        raise refusal("material", value, "give a Material, or two for pinion and wheel.")
    return value[0], value[1]


def contact_modulus(materials: Materials) -> float:
    """E*, with 1/E* = Σ (1 − ν²)/E."""
    return 1 / math.fsum((1 - item.poisson_ratio**2) / item.elastic_modulus for item in materials)


def contact_limit(materials: Materials) -> float | None:
    """The lower allowed contact stress, where one is known."""
    return min((item.contact_limit for item in materials if item.contact_limit), default=None)
