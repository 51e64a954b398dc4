"""The Arduino that runs `firmware/`."""
