"""Writing files so that a failure or an interruption loses nothing."""

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bevel_cad.errors import OutputError

PathLike = str | os.PathLike[str]


@contextmanager
def staged(directory: PathLike) -> Iterator[Path]:
    """A scratch folder whose files all move into `directory` if the block ends well."""
    target = Path(directory)
    try:
        nearest = next(path for path in (target, *target.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise OutputError(f"{nearest} is a file, not a folder. Choose another output folder.")
        with tempfile.TemporaryDirectory(prefix="bevel-cad-") as scratch:
            yield Path(scratch)
            with _signals_deferred():
                _publish(sorted(Path(scratch).iterdir()), target)
    except OSError as error:
        raise OutputError(
            f"Cannot write to {target}: {error.strerror or error}. Earlier files are unchanged. "
            "Close programs that hold them open, free some space, or choose another folder."
        ) from error


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch path that replaces `path` if the block ends well."""
    target = Path(os.path.realpath(path))
    with staged(target.parent) as scratch:
        yield scratch / target.name


def _publish(files: list[Path], target: Path) -> None:
    for file in files:
        if (target / file.name).is_dir():
            raise OutputError(f"{target / file.name} is a folder. Move it, or write elsewhere.")
    target.mkdir(parents=True, exist_ok=True)
    # Renames are atomic only within a file system, so the files first come next to their place.
    with tempfile.TemporaryDirectory(prefix=".bevel-cad-", dir=target) as nearby:
        new, old = Path(nearby, "new"), Path(nearby, "old")
        new.mkdir()
        old.mkdir()
        for file in files:
            shutil.copyfile(file, new / file.name)
            if (target / file.name).exists():
                shutil.copy2(target / file.name, old / file.name)
                shutil.copymode(target / file.name, new / file.name)
        done = []
        try:
            for file in files:
                (new / file.name).replace(target / file.name)
                done.append(file.name)
        except OSError:
            for name in done:
                if (old / name).exists():
                    (old / name).replace(target / name)
                else:
                    (target / name).unlink()
            raise


@contextmanager
def _signals_deferred() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    # A handler that a host program set from C cannot be put back, so it is left alone.
    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) is not None]
    before = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for received in caught[:1]:
            signal.raise_signal(received)
