"""`wheelchair goto`."""

import re
from typing import Annotated

import typer

from bci_wheelchair.commands.ride import conclude_with
from wheelchair_bringup.arguments import ARGUMENTS
from wheelchair_common.geometry import wrap
from wheelchair_common.text import numbers


def goto(
    world: Annotated[str, typer.Option(help="A built-in course or a map_server YAML file")],
    goal: Annotated[
        str,
        typer.Option(
            metavar="X,Y[,YAW]", help="In metres and radians; or the name of one of --places"
        ),
    ],
    start: Annotated[str, typer.Option(metavar="X,Y,YAW", help="Else the course's")] = "",
    saved_map: Annotated[
        str, typer.Option("--map", metavar="FILE", help=ARGUMENTS["map"].help)
    ] = "",
    places: Annotated[str, typer.Option(metavar="FILE", help=ARGUMENTS["places"].help)] = "",
    out: Annotated[str, typer.Option(metavar="DIR", help=ARGUMENTS["out"].help)] = "",
    sensors: Annotated[str, typer.Option(help="both (the default), laser or sonar")] = "",
    seed: Annotated[str, typer.Option(metavar="N", help="Seeds the sensors' noise")] = "",
    config: Annotated[str, typer.Option(metavar="FILE", help=ARGUMENTS["config"].help)] = "",
) -> None:
    """Drive to one goal in lock step: navigation alone. With a heading, it parks there."""
    given = {"world": world, "start": start, "out": out, "map": saved_map, "places": places}
    heading = {}
    if places and not re.fullmatch(r"[-+.\de\s()\[\]]+(,[-+.\de\s()\[\]]+){1,2}", goal):
        given["visit"] = goal
    else:
        what = "goal" if places or "," in goal else "goal (a name needs --places)"
        x, y, *yaw = numbers(goal, "X,Y,YAW" if goal.count(",") > 1 else "X,Y", what)
        given["route"], heading = f"{x},{y}", {"finish_yaw": wrap(yaw[0])} if yaw else {}
    given |= {"sensors": sensors, "seed": seed, "config": config}
    given = {name: value for name, value in given.items() if value}

    from wheelchair_bringup import progress, ride
    from wheelchair_bringup.resolve import resolve

    conclude_with(lambda: ride.run(resolve("goto", given, {"run": heading}), progress.connect))
