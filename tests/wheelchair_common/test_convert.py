"""Every record must survive the trip through its real ROS message and CDR."""

import dataclasses
import math
from enum import Enum
from itertools import count
from typing import ClassVar, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from geometry_msgs.msg import TransformStamped
from rclpy.serialization import deserialize_message, serialize_message
from scipy.spatial.transform import Rotation
from tf2_msgs.msg import TFMessage

from wheelchair_common.ros.convert import codec, message_class
from wheelchair_common.topics.catalogue import every_topic
from wheelchair_common.topics.run import heartbeat
from wheelchair_common.topics.rviz import RVIZ_MARKERS
from wheelchair_common.topics.sensing import TF_STATIC, sonar


def all_topics():
    found = [sonar("front"), heartbeat("decoder"), *every_topic()]
    return {
        topic.name: topic for topic in found if topic is not RVIZ_MARKERS
    }  # only RViz reads those


def example(kind, ros_type, numbers):
    """A value in which no two fields are equal, so that a swap shows."""
    if get_origin(kind) is tuple:
        item = ros_type.removeprefix("sequence<").removesuffix(">")
        return tuple(example(get_args(kind)[0], item, numbers) for _ in range(2))
    if ros_type == "nav_msgs/Path":
        return kind(1.5, np.arange(6.0).reshape(2, 3) / 4)
    if get_args(kind):
        dtype = get_args(get_args(kind)[-1])[0]
        values = np.arange(6) % 3 + np.arange(6) // 3
        return values.astype(dtype).reshape(-1 if ros_type.startswith("sequence") else (2, 3))
    if issubclass(kind, Enum):
        return list(kind)[-1]
    if kind in (bool, int, float, str):
        number = next(numbers)
        return {bool: True, int: number, float: number / 32, str: f"zoë{number}"}[kind]
    fields = message_class(ros_type).get_fields_and_field_types() if "/" in ros_type else {}
    hints = {
        n: hint for n, hint in get_type_hints(kind).items() if get_origin(hint) is not ClassVar
    }
    return kind(**{n: example(hint, fields.get(n, ""), numbers) for n, hint in hints.items()})


def assert_same(actual, expected):
    assert type(actual) is type(expected)
    if dataclasses.is_dataclass(expected):
        for name, value in vars(expected).items():
            assert_same(getattr(actual, name), value)
    elif isinstance(expected, tuple):
        for one, other in zip(actual, expected, strict=True):
            assert_same(one, other)
    elif isinstance(expected, np.ndarray):
        np.testing.assert_allclose(actual, expected, atol=1e-6, strict=True)
    else:
        assert actual == pytest.approx(expected)


@pytest.mark.parametrize("topic", all_topics().values(), ids=all_topics())
def test_a_record_arrives_as_it_was_sent(topic):
    record = example(topic.record, topic.message, count(1))
    encode, decode = codec(topic.record, topic.message)
    wire = serialize_message(encode(record))
    assert_same(decode(deserialize_message(wire, message_class(topic.message))), record)


@pytest.mark.parametrize(("roll", "upside_down"), [(0, False), (math.pi, True)])
def test_a_sensors_mounting_is_read_from_its_quaternion(roll, upside_down):
    mounting = TransformStamped(child_frame_id="/laser")
    q = mounting.transform.rotation
    q.x, q.y, q.z, q.w = Rotation.from_euler("xyz", (roll, 0, 0.7)).as_quat().tolist()
    decode = codec(TF_STATIC.record, TF_STATIC.message).decode
    (transform,) = decode(TFMessage(transforms=[mounting])).transforms
    assert (transform.child, transform.upside_down) == ("laser", upside_down)
    assert transform.pose.yaw == pytest.approx(0.7)
