"""EEG from LSL or a file, in microvolts on one clock."""
