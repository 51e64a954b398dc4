"""Recording runs, metrics and reports."""
