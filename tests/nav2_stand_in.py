"""Nav2's action servers, as its commander finds them. Each drives blindly on until cancelled."""

import time
from contextlib import suppress
from functools import partial

import rclpy
from geometry_msgs.msg import Twist
from lifecycle_msgs.srv import GetState
from nav2_msgs.action import BackUp, DriveOnHeading, NavigateToPose, Spin
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException, MultiThreadedExecutor
from std_msgs.msg import String

ACTIONS = {
    "navigate_to_pose": (NavigateToPose, 0.3, 0.0),
    "drive_on_heading": (DriveOnHeading, 0.2, 0.0),
    "backup": (BackUp, -0.1, 0.0),
    "spin": (Spin, 0.0, 0.3),
}


def main():
    rclpy.init()
    node = rclpy.create_node("bt_navigator")
    wheels, log = (
        node.create_publisher(Twist, "cmd_vel", 1),
        node.create_publisher(String, "log", 9),
    )

    def active(_, response):
        response.current_state.label = "active"
        return response

    def execute(name, goal):
        action, v, w = ACTIONS[name]
        twist = Twist()
        twist.linear.x, twist.angular.z = v, w
        log.publish(String(data=name))
        while not goal.is_cancel_requested and rclpy.ok():
            wheels.publish(twist)
            time.sleep(0.05)
        goal.canceled()
        log.publish(String(data="cancelled"))
        return action.Result()

    node.create_service(GetState, "bt_navigator/get_state", active)
    options = {"cancel_callback": lambda _: CancelResponse.ACCEPT}
    options["callback_group"] = ReentrantCallbackGroup()
    for name, (action, *_) in ACTIONS.items():
        ActionServer(node, action, name, partial(execute, name), **options)
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node, MultiThreadedExecutor(4))


if __name__ == "__main__":
    main()
