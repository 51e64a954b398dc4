"""What the rider's control must achieve, in every self-paced system."""

from pydantic import Field

from wheelchair_common.settings.section import Section


class ControlSettings(Section):
    stop_within_s: float = Field(default=8.0, ge=4, le=120)
    """The longest that a rider should want to stop before the chair brakes."""
    short_moves: bool = True
    """For a rider whose Stop is too slow for that, moves end by themselves. Otherwise such a rider
    is refused a real chair."""
    unwanted_move_interval_h: float = Field(default=10.0, ge=0.01, le=1e6)
    """Imagery and SSSEP: the least mean time between moves while the rider rests. The P300 systems
    have `p300.unwanted_move_interval_h`."""
    wake_up: bool = True
    """Imagery and SSSEP: a resting chair locks, and following a few random cues wakes it."""
    lock_after_s: float = Field(default=15.0, ge=0, le=3600)
    """How long the menu rests before it locks."""
    longest_wake_up_s: float = Field(default=180.0, ge=10, le=3600)
    """A rider who would usually need longer to wake the chair is refused a real one."""

    move_s: float | None = Field(default=None, ge=1, le=120)
    """How long a move may last. A model's own replaces this and the next."""
    caution: float = Field(default=1.0, ge=1, le=100)
    """Imagery and SSSEP: multiplies the evidence that a command needs."""
