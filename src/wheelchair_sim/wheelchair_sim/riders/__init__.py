"""Simulated riders. They see the world, and produce EEG and nothing else."""
