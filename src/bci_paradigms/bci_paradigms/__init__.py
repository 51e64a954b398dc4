"""Evidence to commands: stopping rules and state machines."""
