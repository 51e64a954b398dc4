"""Any name can be spoken, and is only ever words to eSpeak NG."""

import io
import wave

import pytest

from wheelchair_common.errors import InputError
from wheelchair_console import speech

needs_espeak = pytest.mark.skipif(not speech.is_installed(), reason="needs: apt install espeak-ng")


def seconds(text, language="en"):
    with wave.open(io.BytesIO(speech.synthesise(text, language))) as sound:
        return sound.getnframes() / sound.getframerate()


@needs_espeak
@pytest.mark.parametrize("name", ["--version", "$(echo x); 'y'", "<b>Zoë</b> 🍳", "שולחן", "a\0b"])
def test_any_name_is_spoken(name):
    assert 0.2 < seconds(name) < 10


@needs_espeak
def test_espeaks_own_markup_in_a_name_is_not_obeyed():
    assert seconds("\x01400S the table") == seconds(" 400S the table")
    assert seconds("[[hello]]") == seconds("  hello]]")


@needs_espeak
def test_the_language_chooses_the_voice():
    assert speech.synthesise("Mesa", "es") != speech.synthesise("Mesa", "en")


@pytest.mark.parametrize("language", ["", "-w", "../en", "zzz"])
def test_what_is_no_language_is_refused(language):
    with pytest.raises(InputError):
        speech.synthesise("Desk", language)
