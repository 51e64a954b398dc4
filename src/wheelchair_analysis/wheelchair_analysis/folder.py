"""A run's folder. An earlier run in it is moved aside, never overwritten."""

import re
import time
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wheelchair_common.errors import InputError
from wheelchair_common.folders import new_folder as new_folder
from wheelchair_common.folders import refusing
from wheelchair_common.settings.run import RunSettings

RUNS = Path("runs")
MODEL_FILE = "model.npz"
RUN_FILES = (
    "adaptation.csv",
    "bag",
    "eeg.eeg",
    "eeg.vhdr",
    "eeg.vmrk",
    "emg.npz",
    "halts.csv",
    "logs",
    "marks.csv",
    "metrics.csv",
    MODEL_FILE,
    "places.yaml",
    "places_at_start.yaml",
    "programs",
    "ratings.csv",
    "report.html",
    "rider.npz",
    "selections.csv",
    "settings.yaml",
    "summary.json",
    "summary_so_far.json",
    "trajectory.tum",
)


def default(system: str) -> Path:
    return (RUNS / f"{time.strftime('%Y-%m-%d_%H%M%S')}_{system}").absolute()


@contextmanager
def claimed(run: RunSettings) -> Iterator[Path]:
    """The folder, ready to write in. If the run is refused meanwhile, all is as it was."""
    inputs = [path.resolve() for path in (run.model, run.emg, run.map, run.places) if path]
    unnamed = run.out.parent == RUNS.absolute() and run.out.name.endswith(f"_{run.system}")
    out = new_folder(run.out) if unnamed else run.out  # two runs may start within one second
    later_parts = [path.name for path in out.glob("eeg_[0-9]*.*")]
    names = [name for name in (*RUN_FILES, *later_parts) if (out / name).resolve() not in inputs]
    with writing(out, names, fresh=unnamed):
        yield out


@contextmanager
def writing(out: Path, names: Iterable[str], *, fresh: bool = False) -> Iterator[None]:
    """Make `out`, and move `names` in it aside. A refusal meanwhile puts them back."""
    with refusing(out):
        fresh = fresh or not out.exists()
        out.mkdir(parents=True, exist_ok=True)
        earlier = [out / name for name in names if (out / name).exists()]
        aside = new_folder(out / "earlier") if earlier else out
        for path in earlier:
            path.rename(aside / path.name)
    try:
        with refusing(out):
            yield
    except InputError:
        for path in earlier:
            (aside / path.name).replace(path)
        if earlier or fresh:
            with suppress(OSError):
                aside.rmdir()
        raise


def plain_name(text: str) -> str:
    """`text` as the name of one folder. Names that differ stay different."""
    text = unicodedata.normalize("NFC", text)
    plain = re.sub(r"[^\w-]+", "_", text).strip("_-")[:40]
    return plain if plain == text else f"{plain or 'name'}_{zlib.crc32(text.encode()):08x}"
