"""One imagined movement selects from a turning, spoken menu (Ron-Angevin et al. 2017)."""
