"""The entry point of every node's process."""

from wheelchair_common.bus import Connect


def run_node(name: str, *connects: Connect) -> None:
    """Run `connects` as one ROS node until it is told to end."""
    # Imported here so that a lock-step ride, which imports the node files, never loads ROS.
    from wheelchair_common.ros.process import spin

    spin(name, connects)
