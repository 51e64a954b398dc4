"""Motor imagery: the paper's band power, and a Riemannian decoder that re-centres itself."""
