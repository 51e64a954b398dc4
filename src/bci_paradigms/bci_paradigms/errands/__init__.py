"""The list of places and requests, which every self-paced system offers in its own way."""
