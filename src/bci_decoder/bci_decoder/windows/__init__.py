"""What the decoders that classify sliding windows share: motor imagery and steady state."""
