"""Turns any text into speech with eSpeak NG, on this computer."""

import io
import re
import shutil
import subprocess
import wave
from functools import lru_cache

from wheelchair_common.errors import InputError

PROGRAM = "espeak-ng"
MAX_CHARACTERS = 1200
"""Enough for a question that lists sixteen of the longest names. Any more is left unsaid."""
TIMEOUT_S = 10.0
PHRASES_KEPT = 64


def is_installed() -> bool:
    return shutil.which(PROGRAM) is not None


@lru_cache(maxsize=PHRASES_KEPT)
def synthesise(text: str, language: str) -> bytes:
    """A WAV file of `text`, in a language such as "en". It blocks, so keep it off the bus."""
    if not re.fullmatch("[a-z]{2,3}", language):
        raise InputError(f"{language!r:.20} is not the code of a language")
    try:
        done = subprocess.run(
            [PROGRAM, "-v", language, "-b", "1", "-z", "--stdin", "--stdout"],
            input=_as_words(text[:MAX_CHARACTERS]).encode(),
            capture_output=True,
            timeout=TIMEOUT_S,
            check=True,
        )
        return _with_true_length(done.stdout)
    except (OSError, EOFError, subprocess.SubprocessError, wave.Error) as error:
        raise InputError(f"{PROGRAM} could not speak: {error}") from error


def _as_words(text: str) -> str:
    """eSpeak NG takes a control character for a command, and `[[` for the start of phonemes."""
    return "".join(letter if letter.isprintable() and letter != "[" else " " for letter in text)


def _with_true_length(streamed: bytes) -> bytes:
    """Written to a pipe, the header claims 2 GB of samples."""
    whole = io.BytesIO()
    with wave.open(io.BytesIO(streamed)) as source, wave.open(whole, "wb") as target:
        target.setparams(source.getparams())
        target.writeframes(source.readframes(len(streamed)))
    return whole.getvalue()
