"""The safety gate. It shares only the chair's outline with the navigator that it guards against."""
