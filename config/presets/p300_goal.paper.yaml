# Iturrate, Antelis, Kübler and Minguez (2009). The decoder's values are in bci_decoder.p300.recipes.
p300:
  self_paced: false
  selection_s: 22.0  # implied by the paper's times and counts of selections
