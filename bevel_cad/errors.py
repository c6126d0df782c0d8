"""Every error that bevel_cad raises on purpose."""

import reprlib


class BevelCadError(Exception):
    """Base class. The message names the cause and a remedy."""


class InputError(BevelCadError, ValueError):
    """A value, a file or a combination of values cannot be used."""


class SolidError(BevelCadError):
    """A solid could not be built to tolerance, so none is returned."""


class SolverError(BevelCadError):
    """A contact solution did not converge."""


class InfeasibleError(BevelCadError):
    """A search found no design that meets its constraints."""


class OutputError(BevelCadError):
    """A file could not be written."""


def refusal(key: str, value: object, problem: str) -> InputError:
    """The error for one bad value; `problem` ends with what would work."""
    return InputError(f"{key} = {_shown(value)}: {problem}")


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.8g}"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    if isinstance(value, tuple | list) and len(value) <= 4:
        return "[" + ", ".join(_shown(item) for item in value) + "]"
    return reprlib.repr(value)
