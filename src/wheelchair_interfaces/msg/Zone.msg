string name
Matrix corners  # N x 2 in map, in order
