bool visible  # the rider's screen is open, shown and drawing frames
