"""Writing so that neither a kill nor a full disk tears a file or disturbs the drive."""

import fcntl
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

SO_FAR = "summary_so_far.json"
"""A run keeps its summary here until it ends."""
RESERVE_BYTES = 20_000_000
"""Left free for the run's summary and logs, and for the rest of the computer."""


class Trouble:
    """Turns failures to write into one warning. As a context, it catches them."""

    def __init__(self, warn: Callable[[str], object], what: str) -> None:
        self._warn = warn
        self._what = what
        self._told = False

    def tell(self, error: OSError) -> None:
        if not self._told:
            self._told = True
            self._warn(f"cannot record {self._what}: {error.strerror}; the run goes on")

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if isinstance(error, OSError):
            self.tell(error)
        return isinstance(error, OSError)


class GrowingFile:
    """Each `flush` adds all that was written since the last, or nothing. It never raises: after a
    failure it says why, once, and takes no more."""

    def __init__(self, path: Path, on_failure: Callable[[OSError], object]) -> None:
        self.failed = False
        self._path = path
        self._on_failure = on_failure
        self._descriptor: int | None = None
        self._pending = bytearray()
        self._size = 0

    def write(self, data: bytes) -> None:
        self._pending += data

    def tell(self) -> int:
        return self._size + len(self._pending)

    def flush(self) -> None:
        data, self._pending = self._pending, bytearray()
        if self.failed or not data:
            return
        try:
            self._append(data)
        except OSError as error:
            self.failed = True
            if self._descriptor is not None:
                with suppress(OSError):
                    os.ftruncate(self._descriptor, self._size)
            self._on_failure(error)
        else:
            self._size += len(data)

    def close(self) -> None:
        self.flush()
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def _append(self, data: bytearray) -> None:
        if self._descriptor is None:
            self._path.parent.mkdir(exist_ok=True)
            self._descriptor = os.open(self._path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
            with suppress(OSError):  # Some network file systems have no locks.
                fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        disk = shutil.disk_usage(self._path.parent)
        if disk.total and disk.free < min(RESERVE_BYTES, disk.total // 10):
            raise OSError(0, "the disk is nearly full")
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(self._descriptor, rest) :]


def is_growing(path: Path) -> bool:
    """Whether a live process still has the file open as a `GrowingFile`."""
    with path.open("rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
    return False
