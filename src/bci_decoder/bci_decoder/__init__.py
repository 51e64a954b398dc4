"""EEG to evidence: calibration and online decoders."""
