# The cued training of Ron-Angevin et al. (2017), in their virtual path:
#   wheelchair launch motor_imagery preset:=paper config:=config/imagery_training.yaml
run:
  world: imagery_virtual
imagery:
  self_paced: false
  resume: forward
  cues: [forward, forward, forward, left, forward, forward, right, forward, forward, forward,
         right, forward, forward, left, forward, forward, forward]
navigation:
  steps:
    stop_ahead_m: 0.0  # that rule was the real chair's
