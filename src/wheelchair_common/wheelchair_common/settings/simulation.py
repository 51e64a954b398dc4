"""The simulated chair, its sensors and its surroundings."""

from wheelchair_common.settings.section import Section


class Simulation(Section):
    pass
