"""Settings from the files in `config/`."""

from pathlib import Path

from wheelchair_common.plugins import SYSTEMS
from wheelchair_common.run_paths import read_settings
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import load, override
from wheelchair_common.text import read_yaml

CONFIG = Path(__file__).parents[1] / "config"


def preset_settings(
    system: str = "p300_goal", preset: str = "best", config: Path | None = None
) -> Settings:
    """The default chair, then the system's course and preset, then the user's file."""
    settings = override(load(CONFIG / "chair.yaml"), {"run": {"system": system, "preset": preset}})
    if settings.run.has_rider:
        declared = SYSTEMS.load(system)
        own: dict[str, object] = {system: {}} if declared.settings else {}
        settings = override(settings, {"run": {"world": declared.course}, **own})
        preset_file = (declared.presets or CONFIG / "presets") / f"{system}.{preset}.yaml"
        if preset_file.exists():
            settings = override(settings, read_yaml(preset_file), str(preset_file))
    if config is not None:
        settings = override(settings, read_settings(config), str(config))
    return settings
