"""What a rider can expect of a model: its held-out evidence, through the stopping rules."""
