"""The P300 decoder: one likelihood ratio for each flash, be it seen or felt."""
