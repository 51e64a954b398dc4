"""A live run on disk as it goes: EEG as BrainVision, and the topics as a rosbag2."""
