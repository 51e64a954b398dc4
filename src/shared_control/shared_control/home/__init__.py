"""Named places and keep-out zones: their file, their checks, and keeping the chair out."""
