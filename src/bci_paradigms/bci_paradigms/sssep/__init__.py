"""Three limbs vibrate, and the rider attends to one of them (Kim, Suk and Lee 2018)."""
