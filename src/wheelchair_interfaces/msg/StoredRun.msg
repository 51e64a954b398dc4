# One of a participant's runs.
string name  # of its folder
string title
string outcome
float64[] ratings  # as saved: one for each scale, NaN where there is none
bool in_this_session
