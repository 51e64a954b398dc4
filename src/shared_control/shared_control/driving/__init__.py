"""The navigator: from a mission to smooth velocities."""
