"""The model of the chair's surroundings: its pose, the grids and the people."""
