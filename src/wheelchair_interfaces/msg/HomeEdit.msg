uint8 SAVE_SPOT=0  # a place where the chair stands
uint8 SET_PLACE=1  # a place at pose
uint8 REMOVE_PLACE=2
uint8 SET_ZONE=3
uint8 REMOVE_ZONE=4

uint8 change
string name
geometry_msgs/Pose pose  # in map
Matrix corners  # N x 2 in map
