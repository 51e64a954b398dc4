# What the EEG after one stimulus says.
uint32 stimulus
float64 score  # higher is more like a response to a target
float64 log_ratio  # log p(EEG | attended) - log p(EEG | ignored)
