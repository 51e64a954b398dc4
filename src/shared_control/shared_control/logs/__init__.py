"""Recorded laser logs, through the online mapper."""
