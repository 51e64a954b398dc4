"""The entry point of every node's process."""

from wheelchair_common.bus import Connect

LAUNCHER_PID = "WHEELCHAIR_LAUNCHER_PID"
"""A node ends when the process named in this variable is no longer its parent."""
PEERS = "WHEELCHAIR_PEERS"
"""The names, between spaces, of the nodes that a node should find before it reports as up."""
PAGE_TOKEN = "WHEELCHAIR_PAGE_TOKEN"
"""Where this variable is set, the pages keep its token from one graph to the next."""

REFUSAL = "error: "
"""Starts the last line of a node that ends over bad input."""


def run_node(name: str, *connects: Connect) -> None:
    """Run `connects` as one ROS node until it is told to end."""
    # Imported here so that a lock-step ride, which imports the node files, never loads ROS.
    from wheelchair_common.ros.process import spin

    spin(name, connects)
