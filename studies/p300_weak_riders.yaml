system: p300_goal
riders:
  - $WHEELCHAIR_DATA/eeg/p300/muse_visual
  - $WHEELCHAIR_DATA/eeg/p300/muse_auditory
courses: [s_circuit]
seeds: 5
arguments: {duration: 7200}
