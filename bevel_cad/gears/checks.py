"""Design checks: a figure, its advised minimum and the remedy."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """One figure that should be at or above `minimum`."""

    name: str
    value: float
    minimum: float
    unit: str
    remedy: str

    @property
    def ok(self) -> bool:
        return bool(self.value >= self.minimum - 1e-9)

    @property
    def warning(self) -> str:
        unit = f" {self.unit}" if self.unit else ""
        figures = f"{self.value:.3g}{unit}, below {self.minimum:.3g}{unit}"
        return f"{self.name.replace('_', ' ').capitalize()} is {figures}. {self.remedy}"


def check_figures(checks: Iterable[Check]) -> dict[str, object]:
    """The `checks` and `warnings` entries of a result."""
    listed = list(checks)
    return {
        "checks": {
            check.name: {"value": float(check.value), "minimum": check.minimum, "ok": check.ok}
            for check in listed
        },
        "warnings": [check.warning for check in listed if not check.ok],
    }
