"""The rider's screen and the operator's page."""
