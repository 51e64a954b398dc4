bool calling  # from the call of the rider until somebody answers it
