"""Simulated time at a pace of our own. A simulator may send `/clock` a thousand times a second,
and a Python node that woke for each would do little else."""

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.time import Time
from rosgraph_msgs.msg import Clock as ClockMessage

PERIOD_S = 0.01


def follow_clock(node: Node) -> Node:
    """Returns the node that holds the subscription. It is never spun, only looked into."""
    for subscription in list(node.subscriptions):
        if subscription.msg_type is ClockMessage:
            node.destroy_subscription(subscription)
    listener = Node(
        f"{node.get_name()}_clock",
        use_global_arguments=False,
        enable_rosout=False,
        start_parameter_services=False,
    )
    newest = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
    ticks = listener.create_subscription(ClockMessage, "/clock", lambda _: None, newest)

    def look() -> None:
        with ticks.handle:
            if taken := ticks.handle.take_message(ClockMessage, False):
                node.get_clock().set_ros_time_override(Time.from_msg(taken[0].clock))

    node.create_timer(PERIOD_S, look, clock=Clock(clock_type=ClockType.STEADY_TIME))
    return listener
