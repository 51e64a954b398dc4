"""Refuses changes to a simulated rider's EEG that cannot be made, before any node starts."""

from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_sim.nodes import rider
from wheelchair_sim.riders.settings import RiderSettings


def check_changed_eeg(settings: Settings) -> None:
    """`settings` are those of a prepared run. Raises `InputError`."""
    run, own = settings.run, settings.section(RiderSettings)
    if not run.simulated_rider or not (own.background or own.disturbances):
        return
    if own.background and run.rider != "synthetic":
        raise InputError("rider.background is for the synthetic rider; a recorded one has its own")
    with LockstepBus() as bus:
        rider.connect(bus, settings)
