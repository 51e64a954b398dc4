"""Commands to velocities: mapping, planning, avoidance and the safety gate."""
