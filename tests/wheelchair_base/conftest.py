import pytest

from hardware import board as simulated
from hardware.cable import Cable


@pytest.fixture
def cable(tmp_path):
    cable = Cable(tmp_path / "ttyUSB0")
    yield cable
    cable.unplug()


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    if not simulated.INSTALLED:
        pytest.skip("needs: apt install gcc-avr avr-libc libsimavr-dev libelf-dev")
    return simulated.build(tmp_path_factory.mktemp("firmware"))


@pytest.fixture
def board(built, cable):
    return simulated.Board(built, cable)
