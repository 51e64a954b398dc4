"""Tactile P300: four tactors stand for four directions (Kaufmann et al., 2014)."""
