"""Selecting by flashes."""

from pydantic import Field

from wheelchair_common.settings.section import Section


class P300Settings(Section):
    self_paced: bool = True
    """Flash until the evidence suffices. Otherwise every selection takes `selection_s`."""
    flash_s: float = Field(default=0.1, gt=0, le=0.5)
    """How long a flash is lit, but never more than two thirds of `interval_s`."""

    interval_s: float = Field(default=0.175, ge=0.05, le=1.0)
    """From one onset to the next. A model's own replaces this and the next two."""
    epoch_s: float = Field(default=0.8, gt=0, le=10)
    """How much EEG after each onset is decoded."""
    nats_per_flash: float = Field(default=1.5, gt=0, le=1e6)
    """The mean `log_ratio` of an attended flash, which tells how long to wait for a rider."""

    selection_s: float = Field(default=22.0, gt=0, le=600)
    """How long each selection takes, when not self-paced."""
    pause_s: float = Field(default=2.5, ge=0, le=60)
    """The part of `selection_s` before the first flash, in which the rider chooses."""

    validate_on_the_move: bool = False
    """Visual P300: a goal that is chosen on the move is validated like any other. Otherwise it
    needs as much evidence as a choice and its validation together, which takes less time."""

    min_gap_s: float = Field(default=0.5, gt=0, le=5)
    """Between two flashes of one option. The P300 is smaller after a shorter gap."""
    unwanted_move_interval_h: float = Field(default=10.0, ge=1, le=1e6)
    """The least mean time between missions while the rider attends to nothing."""
    false_stop_interval_s: float = Field(default=600.0, ge=10, le=1e6)
    """The least mean time of driving between stops that the rider did not ask for."""

    def fitting(self, stimulus_s: float) -> float:
        """The length of a flash or a pulse, cut to leave a gap before the next."""
        return min(stimulus_s, self.interval_s * 2 / 3)
