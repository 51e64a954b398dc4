# The polar grid of goals: rows from far to near, each from left to right.
builtin_interfaces/Time stamp
geometry_msgs/Pose origin  # the chair's pose in map that ranges and bearings start from
Goal[] goals
bool can_turn_left
bool can_turn_right
