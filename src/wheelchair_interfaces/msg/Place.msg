string name
geometry_msgs/Pose pose  # base_link in map, when parked
float64 likelihood  # that the next trip goes there
