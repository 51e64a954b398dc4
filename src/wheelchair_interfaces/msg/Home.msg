Place[] places  # likeliest first
Zone[] keep_out
