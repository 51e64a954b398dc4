# Whether the chair knows where it is on its saved map.
uint8 NO_MAP=0  # map begins where odom does
uint8 SEARCHING=1
uint8 FOUND=2
uint8 LOST=3

builtin_interfaces/Time stamp
uint8 fix
string reason  # while searching or lost: what is wrong and what to do
uint32 jumps  # counts the times that map has jumped, which voids any goal given before
