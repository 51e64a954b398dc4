"""From a place or a path to a velocity."""
