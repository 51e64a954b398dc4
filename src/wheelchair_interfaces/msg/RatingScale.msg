string questionnaire
string question
float64 low
float64 high
float64 step  # between the values that a form offers
string low_label
string high_label
