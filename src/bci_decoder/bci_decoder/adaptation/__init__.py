"""Watches how far the EEG is from its calibration, and follows its gain. For every decoder."""
