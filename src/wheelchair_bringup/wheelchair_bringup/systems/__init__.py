"""One module for each system, whose `prepare(settings)` gets a run's model and rider ready."""
