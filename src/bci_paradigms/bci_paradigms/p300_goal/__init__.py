"""The visual P300 system: the rider picks goals on a screen (Iturrate et al., 2009)."""
