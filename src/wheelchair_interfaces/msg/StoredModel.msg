# One of a participant's models.
string name  # of its folder
string date
string verdict
string test  # the result of its last online test, if it had one
bool drivable
bool in_use
