"""`wheelchair map`."""

from pathlib import Path
from typing import Annotated

import typer


def map(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A CARMEN log, or a ROS 1 or 2 bag")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="For map.yaml and trajectory.tum")],
    topic: Annotated[str, typer.Option(metavar="NAME", help="The laser's, among several")] = "",
    saved: Annotated[
        Path | None, typer.Option("--map", metavar="FILE", help="A saved map to find the laser on")
    ] = None,
) -> None:
    """Run a laser log through the online mapper, and write a map that Nav2 can load.

    With --map, the trajectory and the map are in the saved map's frame.
    """
    from shared_control.localisation.saved_map import read_saved_map
    from shared_control.logs.offline_localisation import localise_log
    from shared_control.logs.offline_mapping import map_log, read_log
    from wheelchair_analysis.folder import writing
    from wheelchair_bringup.progress import bar
    from wheelchair_common.map_server import write_grid

    def warn(text: str) -> None:
        typer.echo(f"warning: {text}", err=True)

    known = read_saved_map(saved) if saved else None
    story: list[str] = []
    with writing(out, ("map.pgm", "map.yaml", "trajectory.tum")):
        with bar("Mapping") as show:
            if known:
                trajectory, grid, story = localise_log(read_log(log, warn, topic), known, show)
            else:
                trajectory, grid = map_log(read_log(log, warn, topic), show)
        (out / "trajectory.tum").write_text(trajectory)
        path = write_grid(grid, out)
    print(*story, f"Mapped {len(trajectory.splitlines())} scans: {path}", sep="\n")
