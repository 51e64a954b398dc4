"""A serial port that may go away and come back."""

import errno
import os
import termios
from contextlib import suppress

import serial

from wheelchair_common.errors import InputError

RETRY_S = 0.5
CHUNK_BYTES = 4096
MAX_CHUNKS = 8
FAILURES = (OSError, termios.error)
HINTS = {
    errno.ENOENT: "there is no such port; see ls /dev/serial/by-id",
    errno.EACCES: "permission denied; join the group dialout and log in again",
    errno.EAGAIN: "another program is using it",
    errno.EBUSY: "another program is using it",
}


class Port:
    """Never waits, and raises only when the first opening fails."""

    def __init__(self, path: str, baud: int, stop_bits: int = 1) -> None:
        self.path = path
        self._serial = serial.Serial(
            baudrate=baud, stopbits=stop_bits, timeout=0, write_timeout=0, exclusive=True
        )
        self._serial.port = path
        self._closed_s = 0.0
        try:
            self._serial.open()
        except FAILURES as error:
            number = getattr(error, "errno", None)
            cause = HINTS.get(number, os.strerror(number)) if number else "not a serial port"
            raise InputError(f"cannot open {path}: {cause}") from error

    @property
    def fault(self) -> str:
        return "" if self._serial.is_open else f"lost the port {self.path}"

    def read(self, elapsed_s: float) -> bytes:
        """All that has arrived. A lost port is tried again from time to time."""
        data = b""
        try:
            if self._serial.is_open:
                for _ in range(MAX_CHUNKS):
                    if not (chunk := self._serial.read(CHUNK_BYTES)):
                        break
                    data += chunk
            else:
                self._closed_s += elapsed_s
                if self._closed_s >= RETRY_S:
                    self._serial.open()
        except FAILURES:
            self._lose()
        return data

    def write(self, data: bytes) -> None:
        with suppress(*FAILURES):
            if not self._serial.is_open or self._serial.write(data) == len(data):
                return
        self._lose()

    def close(self) -> None:
        with suppress(*FAILURES):
            self._serial.close()

    def _lose(self) -> None:
        # Commands still in the queue would reach the chair late.
        with suppress(*FAILURES):
            self._serial.reset_output_buffer()
        self.close()
        self._closed_s = 0.0
