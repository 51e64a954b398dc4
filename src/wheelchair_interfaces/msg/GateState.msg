builtin_interfaces/Time stamp
bool armed
bool latched  # the gate must be reset before it can be armed
string reason  # why it is holding or slowing the chair
bool attendant  # the attendant's joystick is in charge
