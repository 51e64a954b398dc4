uint8 GOAL=0
uint8 TURN_LEFT=1
uint8 TURN_RIGHT=2
uint8 VALIDATE=3
uint8 STOP=4
uint8 REMOVE=5

int32 id  # its index in the menu
uint8 action
string label
uint8 row
uint8 column
bool offered  # otherwise it is hidden and cannot be chosen
float64 x  # a goal's place in map
float64 y
float64 probability
