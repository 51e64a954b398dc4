"""The rider's stop by muscle: a jaw clench, or the tongue against a cheek (Kim et al. 2018)."""
