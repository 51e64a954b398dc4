"""The rider's screen."""
