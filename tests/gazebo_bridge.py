"""Stands in for `ros_gz_bridge` where Gazebo Harmonic is installed without it.

It takes the same arguments and table, and reaches Gazebo through gz-transport's C interface.
"""

import ctypes
import importlib
import os
import sys
from contextlib import suppress
from pathlib import Path

PREFIX = Path(os.environ["GAZEBO_PREFIX"])
# Before ROS, because it may need a newer C++ library than the system's.
TRANSPORT = ctypes.CDLL(str(next(PREFIX.rglob("libgz-transport13.so.13"))))
LISTENER = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_void_p] * 2)


def gazebo_types():
    from google.protobuf import descriptor_pb2, message_factory

    descriptions = next(PREFIX.rglob("gz-msgs10.gz_desc")).read_bytes()
    return message_factory.GetMessages(
        descriptor_pb2.FileDescriptorSet.FromString(descriptions).file
    )


def copy(source, target, names):
    for name in names:
        setattr(target, name, getattr(source, name))


def to_ros(source, target):
    kind = type(target).__name__
    time, stamp = (
        (source.sim, target.clock)
        if kind == "Clock"
        else (source.header.stamp, target.header.stamp)
    )
    stamp.sec, stamp.nanosec = time.sec, time.nsec
    if kind == "LaserScan":
        copy(source, target, ("angle_min", "angle_max", "range_min", "range_max"))
        target.header.frame_id, target.angle_increment = source.frame, source.angle_step
        target.ranges = list(source.ranges)
    elif kind == "Odometry":
        copy(source.pose.position, target.pose.pose.position, "xyz")
        copy(source.pose.orientation, target.pose.pose.orientation, "xyzw")
        copy(source.twist.linear, target.twist.twist.linear, "xyz")
        copy(source.twist.angular, target.twist.twist.angular, "xyz")
    return target


def to_gazebo(twist, target):
    """The C interface ends a message at its first zero byte, so those of numbers are set to 1."""
    if twist.linear.x:
        target.linear.x = twist.linear.x
    if twist.angular.z:
        target.angular.z = twist.angular.z
    return target.SerializeToString().replace(b"\0", b"\1")


def main():
    import rclpy
    import yaml
    from rclpy.executors import ExternalShutdownException

    parameters = yaml.safe_load(Path(sys.argv[-1]).read_text())["/**"]["ros__parameters"]
    TRANSPORT.gzTransportNodeCreate.restype = ctypes.c_void_p
    gazebo, types = ctypes.c_void_p(TRANSPORT.gzTransportNodeCreate(None)), gazebo_types()
    rclpy.init()
    node, listeners = rclpy.create_node("bridge"), []

    def bridge(topic_name, ros_type_name, gz_type_name, direction):
        package, _, name = ros_type_name.split("/")
        ros_type = getattr(importlib.import_module(f"{package}.msg"), name)
        gz_type, topic = types[gz_type_name], topic_name.encode()

        def from_ros(message):
            data = to_gazebo(getattr(message, "twist", message), gz_type())
            TRANSPORT.gzTransportPublish(gazebo, topic, data, gz_type_name.encode())

        def from_gazebo(data, size, *_):
            publisher.publish(to_ros(gz_type.FromString(ctypes.string_at(data, size)), ros_type()))

        if direction == "ROS_TO_GZ":
            node.create_subscription(ros_type, topic_name, from_ros, 10)
        else:
            publisher = node.create_publisher(ros_type, topic_name, 10)
            listeners.append(LISTENER(from_gazebo))
            TRANSPORT.gzTransportSubscribe(gazebo, topic, listeners[-1], None)

    for row in yaml.safe_load(Path(parameters["config_file"]).read_text()):
        bridge(**row)
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)
    os._exit(0)  # Gazebo's threads would go on calling into a closing interpreter


if __name__ == "__main__":
    main()
