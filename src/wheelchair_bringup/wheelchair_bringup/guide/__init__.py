"""A guided session's desk: all that happens between the signal check and a run."""
