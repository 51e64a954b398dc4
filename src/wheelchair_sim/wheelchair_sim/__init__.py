"""Worlds, the simulated chair and simulated riders."""
