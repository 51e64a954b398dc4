"""Selecting by the response to stimuli, whether they are seen or felt."""
