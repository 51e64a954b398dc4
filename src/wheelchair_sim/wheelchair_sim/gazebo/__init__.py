"""The chair and a world as files for Gazebo Harmonic."""
