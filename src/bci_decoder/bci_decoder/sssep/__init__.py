"""Steady-state responses: which of several periodic stimuli is attended to, if any."""
