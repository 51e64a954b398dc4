"""The SSSEP page: the tactors, and the spoken cues of waking up."""

from wheelchair_console.views.tactors import connect

__all__ = ["connect"]
