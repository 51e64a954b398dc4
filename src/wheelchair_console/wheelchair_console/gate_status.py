"""The gate's state in words, with what to do about it."""

from typing import NamedTuple

from wheelchair_common.topics.safety import IS_BACK, NOT_ARMED, PAUSED, STOPPED, GateState


class GateStatus(NamedTuple):
    armed: bool
    heading: str
    reason: str = ""
    advice: str = ""


def describe(gate: GateState, *, arms_itself: bool) -> GateStatus:
    """`arms_itself` holds for a simulated chair that has not yet been armed."""
    if gate.armed:
        heading = "Armed: the attendant drives" if gate.attendant else "Armed"
        return GateStatus(True, heading, gate.reason)
    if gate.reason == NOT_ARMED and arms_itself:
        return GateStatus(False, "Starting", advice="The simulated chair arms itself when ready.")
    if gate.reason == NOT_ARMED:
        return GateStatus(False, "Not armed", advice="Press Arm when the rider is ready.")
    mended = gate.reason in (PAUSED, STOPPED) or gate.reason.endswith(IS_BACK)
    advice = "Press Arm to go on." if mended else "Check that, and then press Arm."
    return GateStatus(False, "Paused" if gate.reason == PAUSED else "Stopped", gate.reason, advice)
