"""What all packages share: poses, the chair, topics, settings and running a node."""
