"""The chair. It has no defaults here: `config/chair.yaml` describes it, once."""

from pydantic import NegativeFloat, PositiveFloat

from wheelchair_common.settings.section import Section


class Chair(Section):
    rear_m: NegativeFloat
    front_m: PositiveFloat
    width_m: PositiveFloat
    max_speed_mps: PositiveFloat
    max_turn_radps: PositiveFloat
