string[] channels
float64 rate_hz
float64[] times  # one for each sample, on the LSL clock
Matrix microvolts  # samples x channels
