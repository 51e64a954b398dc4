"""The graph, its live and lock-step runners, and the wheelchair command."""
