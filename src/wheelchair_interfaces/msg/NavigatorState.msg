uint8 IDLE=0
uint8 MOVING=1
uint8 ARRIVED=2
uint8 FAILED=3
uint8 CANCELLED=4

builtin_interfaces/Time stamp
geometry_msgs/Pose pose  # the chair in map, as estimated
uint32 mission  # the last command's number; 0 before any, and for a goal from /goal_pose
uint8 progress
string reason  # why it failed or is waiting
