"""One class for each kind of command. Each is asked for a velocity until it gives an outcome."""
