"""Synthetic people for a guided session. Each does what is asked, and goes ahead when `drives`."""

from wheelchair_common.imagery_tasks import REST, RIGHT_HAND
from wheelchair_common.steady_state import COMMANDS
from wheelchair_common.topics.guide import LESSON, Lesson
from wheelchair_common.topics.selection import MENU, NO_OPTION, STIMULUS, Action, Phase
from wheelchair_common.topics.spoken_menu import SOUND
from wheelchair_common.topics.tactors import VIBRATION, Tactor
from wheelchair_sim.riders.imagery_eeg import SyntheticImagery
from wheelchair_sim.riders.p300 import synthetic_tactile, synthetic_visual
from wheelchair_sim.riders.sssep_eeg import SssepGenerator

LIMBS = {"left hand": "left", "right hand": "right", "foot": "forward"}


class Pupil:
    def __init__(self, bus):
        self.drives = False
        self.menu, self.lesson = None, Lesson()
        bus.subscribe(MENU, lambda menu: setattr(self, "menu", menu))
        bus.subscribe(LESSON, lambda lesson: setattr(self, "lesson", lesson))


class Visual(Pupil):
    def __init__(self, bus, settings, rng):
        super().__init__(bus)
        self.generator = synthetic_visual(settings, rng)
        bus.subscribe(
            STIMULUS, lambda s: self.generator.stimulate(s.onset, self.wanted() in s.options)
        )

    def wanted(self):
        menu = self.menu
        if menu is None or menu.phase is Phase.MOVING:
            return NO_OPTION
        if menu.phase is Phase.WAITING_VALIDATION:
            return next(o.id for o in menu.options if o.action is Action.VALIDATE)
        if menu.pending != NO_OPTION or not self.drives:
            return menu.pending
        return next(
            (o.id for o in menu.options if o.offered and o.action is Action.GOAL), NO_OPTION
        )


class Tactile(Pupil):
    def __init__(self, bus, settings, rng):
        super().__init__(bus)
        self.generator = synthetic_tactile(settings, rng)
        bus.subscribe(
            VIBRATION, lambda v: self.generator.stimulate(v.onset, v.tactor == self.wanted())
        )

    def wanted(self):
        if self.drives:
            return Tactor.FORWARD
        return self.menu.pending if self.menu else NO_OPTION


class Imagery(Pupil):
    def __init__(self, bus, settings, rng):
        super().__init__(bus)
        self.generator = SyntheticImagery(settings.rider.strength, rng)
        self.sound = ""
        bus.every(0.05, lambda: self.generator.attend(self.wanted()))
        bus.subscribe(SOUND, lambda sound: setattr(self, "sound", sound.name))

    def wanted(self):
        if self.drives and self.menu and self.menu.phase is not Phase.MOVING:
            return REST if self.sound == "relax" else RIGHT_HAND
        return self.lesson.task or REST


class Sssep(Pupil):
    def __init__(self, bus, settings, rng):
        super().__init__(bus)
        self.generator = SssepGenerator(settings, rng)
        bus.every(0.05, lambda: self.generator.attend(self.wanted()))
        bus.subscribe(VIBRATION, self.feel)

    def wanted(self):
        if self.drives:
            return (
                COMMANDS[self.menu.pending] if self.menu and self.menu.pending >= 0 else "forward"
            )
        return next((LIMBS[limb] for limb in LIMBS if limb in self.lesson.text), REST)

    def feel(self, vibration):
        limb, until = Tactor(vibration.tactor).name.lower(), vibration.onset + vibration.duration_s
        self.generator.feel(limb, vibration.frequency_hz, until)


PUPILS = {"p300_goal": Visual, "tactile_p300": Tactile, "motor_imagery": Imagery, "sssep": Sssep}
