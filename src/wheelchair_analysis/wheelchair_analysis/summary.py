"""`summary.json`: how a run went."""

from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel


class Summary(BaseModel, frozen=True):
    version: Literal[1] = 1
    arrived: bool
    reason: str
    """Why it did not arrive."""
    time_s: float
    """From the first arming to the end."""
    moving_s: float
    path_m: float
    collisions: int | None
    """None outside the simulator, as for the clearances: nothing measures them."""
    min_clearance_m: float | None
    mean_clearance_m: float | None
    selections: int
    wrong_selections: int | None
    """None where the rider's intent is unknown, as for `wrong_missions`."""
    missions: int
    """Commands sent to the navigator."""
    wrong_missions: int | None

    @classmethod
    def read(cls, folder: Path) -> Self:
        return cls.model_validate_json((folder / "summary.json").read_bytes())

    def write(self, folder: Path) -> None:
        (folder / "summary.json").write_text(self.model_dump_json(indent=2) + "\n", "utf-8")
