"""The list as a series of questions, for a system that has only three or four commands.

The first question has the likeliest place alone, the other places in alphabetical groups, and the
requests. Thirty places then take at most three answers with four commands, and five with three,
before the confirmation.
"""

from collections.abc import Sequence

from bci_paradigms.errands.errands import Entry, Errands
from wheelchair_common.topics.selection import Action

NAMED_MEMBERS = 4
"""A larger group is named by its first and last member."""
PATIENCE_S = 60.0
"""After this long without an answer, a group gives way to the first question."""
YES, NO = Entry(Action.VALIDATE, "Yes"), Entry(Action.REMOVE, "No")


class Dialogue:
    """`answers` has an entry for each of the first of the system's `slots` commands."""

    def __init__(self, errands: Errands, slots: int) -> None:
        self.question = ""
        self.answers: tuple[Entry, ...] = ()
        self.pending: Entry | None = None
        """What is being confirmed."""
        self.decided_in = 0
        """The selection that chose it."""
        self._errands, self._slots = errands, slots
        self._entries: tuple[list[Entry], list[Entry]] = [], []
        self._deadline: float | None = None

    @property
    def is_open(self) -> bool:
        return bool(self.answers)

    @property
    def at_start(self) -> bool:
        return self._deadline is None

    def follow(self, now: float) -> bool:
        """Open, close or start again, as the chair's state asks. Returns whether it did."""
        if not self._errands.listing:
            changed = self.is_open
        else:
            entries = self._errands.trips(), self._errands.requests()
            expired = self._deadline is not None and now > self._deadline
            changed = expired or not self.is_open or entries != self._entries
        if changed:
            self.restart()
        return changed

    def restart(self) -> None:
        """Ask the first question, if the list is on offer."""
        self._entries = trips, requests = self._errands.trips(), self._errands.requests()
        self.pending = self._deadline = None
        self.question = self._errands.question
        if not self._errands.listing:
            self.question, self.answers = "", ()
        elif trips:
            rest = sorted(trips[1:], key=lambda entry: entry.label.casefold())
            others = Entry(Action.GROUP, "Help or drive", members=tuple(requests))
            self.answers = trips[0], *_in_groups(rest, self._slots - 2), others
        else:
            self.answers = _in_groups(requests, self._slots)

    def answer(self, slot: int, selection: int, now: float) -> int:
        """Take the rider's answer. Returns the number of the mission that it began, or else 0."""
        entry, mission = self.answers[slot], 0
        self._deadline = now + PATIENCE_S
        if not self.pending:
            self.decided_in = selection
        if entry.members:
            self.question, self.answers = "Which?", _in_groups(entry.members, self._slots)
        elif entry.question:
            # A decoder that is stuck on one command must not confirm its own choice.
            self.answers = (YES, NO) if slot else (NO, YES)
            self.question, self.pending = entry.question, entry
        else:
            if entry is not NO:
                mission = self._errands.carry_out(self.pending or entry)
            self.restart()
        return mission

    def spoken(self, commands: Sequence[str]) -> str:
        """The question, and what each of the `commands` stands for."""
        answers = zip(commands, self.answers, strict=False)
        return " ".join((self.question, *(f"{name}: {entry.label}." for name, entry in answers)))


def _in_groups(entries: Sequence[Entry], count: int) -> tuple[Entry, ...]:
    """At most `count` answers, in order. The larger groups come last."""
    count = min(count, len(entries))
    parts = (
        entries[i * len(entries) // count : (i + 1) * len(entries) // count] for i in range(count)
    )
    return tuple(_group(part) if len(part) > 1 else part[0] for part in parts)


def _group(members: Sequence[Entry]) -> Entry:
    names = [member.label for member in members]
    label = ", ".join(names) if len(names) <= NAMED_MEMBERS else f"{names[0]} to {names[-1]}"
    return Entry(Action.GROUP, label, members=tuple(members))
