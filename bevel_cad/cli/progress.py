"""Progress on standard error, and Ctrl-C as a request to stop."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_HEADER = "Step  Trials        Lc        d       a0         C   Peak, MPa"


def show_progress(step: Any) -> None:
    """Print a line of text, or a row of the iteration table."""
    if isinstance(step, str):
        print(step, file=sys.stderr)
        return
    if step.iteration == 1:
        print(_HEADER, file=sys.stderr)
    best = step.modification
    print(
        f"{step.iteration:4d} {step.evaluations:7d} {best.cone_distance:9.3f}"
        f" {best.height_offset:8.3f} {best.half_length:8.3f} {best.profile_crowning:9.5f}"
        f" {step.max_pressure:11.1f}{'' if step.feasible else '  infeasible'}",
        file=sys.stderr,
    )


@contextmanager
def ctrl_c_as_request() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C makes the function true; a second one interrupts as usual."""
    pressed = []

    def note(*unused: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(pressed)
    finally:
        signal.signal(signal.SIGINT, before)
