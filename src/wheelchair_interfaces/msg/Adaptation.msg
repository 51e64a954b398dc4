# How today's EEG differs from the calibration's, and what the decoder does about it.
float64 distance  # from the calibration, once gains are undone; beyond 1 the EEG is unlike it
string problem  # why the EEG counts for nothing just now; empty if it counts
string[] channels
float64[] gains  # each channel's amplitude as a multiple of the calibration's, which is undone
float64 latency_s  # P300: how much later than in calibration the responses come
float64 response  # P300: their size, as a multiple of the calibration's
float64 noise  # its amplitude, as a multiple of the calibration's
