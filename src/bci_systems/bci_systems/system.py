"""What a system is: all that differs between one brain-controlled chair and another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_paradigms.flashes.settings import P300Settings
from wheelchair_common.plugins import SYSTEMS

if TYPE_CHECKING:  # every node imports this file
    from numpy.random import Generator

    from bci_decoder.kinds import Options, Session
    from bci_decoder.model import Model
    from bci_paradigms.protocol import Period
    from bci_systems.forecasts.forecast import Forecast
    from wheelchair_analysis.metrics import Metric
    from wheelchair_analysis.runs import FinishedRun
    from wheelchair_common.bus import Bus, Connect
    from wheelchair_common.settings import Settings
    from wheelchair_common.settings.section import Section
    from wheelchair_common.topics.selection import Option
    from wheelchair_console.view import View
    from wheelchair_sim.riders.eeg_generator import EegGenerator


@dataclass(frozen=True)
class SetupStep:
    """A recording that a guided session makes before calibration, such as a check of tactors."""

    name: str
    """Of the action, and of the recording's folder."""
    button: str
    advice: str
    """What the operator is told when it is the next thing to do."""
    protocol: Callable[[Settings, Generator], Sequence[Period]]
    evaluate: Callable[[Settings, Callable[[], list[Session]]], tuple[list[str], dict[str, Any]]]
    """Is given a function that reads the recording. Returns notes for the operator, and settings
    to keep for this participant."""
    is_missing: Callable[[Settings, bool], bool] = lambda _, done: not done
    """Whether calibration must wait for it, given whether it was done in this session."""
    applies: Callable[[Settings], bool] = lambda _: True


@dataclass(frozen=True)
class Calibration:
    """How a rider's model is made."""

    decoder: str
    """`p300`, `imagery`, or `sssep` for any steady-state response."""
    options: Callable[[Settings], Options]
    protocol: Callable[[Settings, Generator, int | None], list[Period]]
    """What the rider is asked and given, for so many trials or else for the usual number."""
    top_up_trials: int | None = None
    """Of a short recording that updates an earlier model; None if the decoder cannot."""
    setup: tuple[SetupStep, ...] = ()
    menu: Callable[[Settings], Sequence[Option]] = lambda _: ()
    """The options on the screen meanwhile."""
    stimulus_s: Callable[[Settings], float] = lambda settings: (
        settings.section(P300Settings).flash_s
    )
    """How long each of a protocol's flashes or pulses lasts."""
    connect: Connect | None = None
    """Runs in the guide node, for stimuli that the page does not present."""
    photodiode: bool = False
    """Whether the screen's delay matters, and so may be measured."""
    forecast: Callable[[Model, Settings], Forecast | None] = lambda _model, _settings: None
    """What a rider can expect of a model in this system, which sets the limits of their moves."""


@dataclass(frozen=True)
class System:
    """A kind of chair, registered under the entry point group `bci_wheelchair.systems`.

    Every node loads this object, so give its heavier functions through `lazy`.
    """

    title: str
    """One line, for the terminal and for `doctor`."""
    paradigm: Connect
    """Ties the state machine to the decoder's evidence and the navigator's commands."""
    calibration: Calibration
    prepare: Callable[[Settings], Settings]
    """Before a run: gets a model that is fit to drive, and returns settings that suit it."""
    view: View
    rider: Callable[[Bus, Settings], EegGenerator]
    """Ties a simulated rider to what it perceives, and returns the source of its EEG."""
    course: str = "s_circuit"
    """The default world."""
    settings: type[Section] | None = None
    """Its own section of the settings, which is named like the system."""
    sections: tuple[str, ...] = ()
    """The built-in sections that it reads, so that its nodes declare them as ROS parameters."""
    presets: Path | None = None
    """A folder of `SYSTEM.PRESET.yaml` files, each with the settings that a preset changes."""
    metrics: Callable[[FinishedRun], list[Metric]] | None = None
    """What a report shows beside the overall figures, under `metrics_heading`."""
    metrics_heading: str = "For this system"
    tactors: bool = False
    """Whether the graph needs a node for them."""


def system_of(settings: Settings) -> System:
    system: System = SYSTEMS.load(settings.run.system)
    return system
