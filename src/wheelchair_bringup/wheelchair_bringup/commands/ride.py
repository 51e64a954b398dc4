"""`wheelchair ride`."""

import typer

from wheelchair_bringup import arguments
from wheelchair_bringup.commands.launch import System, Words


def ride(system: System, words: Words = None) -> None:
    given = arguments.split(words or [])
    arguments.check(system, given)

    from wheelchair_bringup.resolve import resolve
    from wheelchair_bringup.ride import ride_aloud

    raise typer.Exit(ride_aloud(resolve(system, given)))


ride.__doc__ = f"Run the same graph in lock step, seeded and fast.\n\n{arguments.described()}"
