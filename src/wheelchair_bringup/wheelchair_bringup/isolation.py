"""Keeps a run's DDS and LSL traffic apart from other runs, and on this machine."""

import secrets
from pathlib import Path


def write_lsl_config(folder: Path) -> Path:
    """A liblsl configuration under which only this run's streams can be found."""
    path = folder / "lsl_api.cfg"
    path.write_text(
        "[ports]\nIPv6 = disable\n"
        "[multicast]\nResolveScope = machine\n"
        f"[lab]\nKnownPeers = {{127.0.0.1}}\nSessionID = {secrets.token_hex(8)}\n"
        "[log]\nlevel = -2\n"
    )
    return path
