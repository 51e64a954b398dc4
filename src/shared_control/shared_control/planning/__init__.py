"""Finding a way: D* Lite over places, and a search over headings where the chair is a tight fit."""
