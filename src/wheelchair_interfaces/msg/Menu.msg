# All that the rider is shown, apart from the map and the stimuli.
uint8 PAUSED=0
uint8 WAITING_COMMAND=1
uint8 WAITING_VALIDATION=2
uint8 MOVING=3

uint32 selection  # counts up whenever a new selection starts
uint8 phase
bool selecting  # whether a selection is open
geometry_msgs/Pose viewpoint  # where in map the goals were laid out from
Option[] options
int32 pending  # the option that awaits validation, or -1
string message
