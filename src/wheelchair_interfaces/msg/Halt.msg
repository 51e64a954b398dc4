# The paradigm has braked the chair without the rider asking.
string cause
bool planned  # a short move has run its time; otherwise a Stop could not have been heard
