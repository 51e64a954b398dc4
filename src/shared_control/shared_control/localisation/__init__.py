"""Finding the chair on a saved map, keeping it found, and saving a map."""
