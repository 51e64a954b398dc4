"""Drivers for real chairs: wheels, odometry, sonars and tactors."""
