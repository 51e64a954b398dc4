"""A rosbag2 folder with one MCAP file."""

import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

import yaml
from mcap.exceptions import McapError
from mcap.reader import make_reader
from mcap.records import Channel, Message, Schema
from mcap.stream_reader import StreamReader
from mcap.writer import MCAP0_MAGIC, Writer
from zstandard import ZstdError

from wheelchair_analysis.recording.growing import GrowingFile

FILE = "bag_0.mcap"
_METADATA = "metadata.yaml"
_QOS = "offered_qos_profiles"
_METADATA_VERSION = 5
"""Humble's, which every later rosbag2 reads too."""


class BagWriter:
    def __init__(self, folder: Path, on_failure: Callable[[OSError], object]) -> None:
        self._folder = folder
        self._on_failure = on_failure
        self._file = GrowingFile(folder / FILE, on_failure)
        self._writer = Writer(self._file)  # type: ignore[arg-type]
        self._writer.start("ros2")

    def add_topic(self, name: str, kind: str, definition: str, latched: bool) -> int:
        """Returns the topic's number for `add`. `kind` is such as `nav_msgs/msg/Path`."""
        schema = self._writer.register_schema(kind, "ros2msg", definition.encode())
        return self._writer.register_channel(name, "cdr", schema, {_QOS: _qos(latched)})

    def add(self, topic: int, time_ns: int, serialised: bytes) -> None:
        if not self._file.failed:
            self._writer.add_message(topic, time_ns, serialised, time_ns)

    def flush(self) -> None:
        self._writer.flush()  # type: ignore[no-untyped-call]

    def close(self) -> None:
        self._writer.finish()  # type: ignore[no-untyped-call]
        self._file.close()
        if not self._file.failed:
            try:
                _write_metadata(self._folder)
            except OSError as error:
                self._on_failure(error)


def repair(folder: Path) -> bool:
    """Give a bag that was cut off its index and metadata. Returns whether it lacked them."""
    path = folder / FILE
    with path.open("rb") as file:
        file.seek(max(len(MCAP0_MAGIC), path.stat().st_size - len(MCAP0_MAGIC)))
        finished = file.read() == MCAP0_MAGIC
    metadata = folder / _METADATA
    if finished and metadata.exists() and metadata.stat().st_size:
        return False
    if not finished:
        mended = path.with_suffix(".mended")
        try:
            _copy_whole_records(path, mended)
            mended.replace(path)
        finally:
            mended.unlink(missing_ok=True)
    _write_metadata(folder)
    return True


def _copy_whole_records(source: Path, target: Path) -> None:
    with source.open("rb") as torn, target.open("wb") as file:
        writer = Writer(file)
        writer.start("ros2")
        schemas: dict[int, int] = {}
        channels: dict[int, int] = {}
        for record in _whole_records(StreamReader(torn, validate_crcs=True)):
            if isinstance(record, Schema) and record.id not in schemas:
                schemas[record.id] = writer.register_schema(
                    record.name, record.encoding, record.data
                )
            elif isinstance(record, Channel) and record.id not in channels:
                channels[record.id] = writer.register_channel(
                    record.topic, "cdr", schemas[record.schema_id], record.metadata
                )
            elif isinstance(record, Message):
                writer.add_message(
                    channels[record.channel_id], record.log_time, record.data, record.publish_time
                )
        writer.finish()  # type: ignore[no-untyped-call]


def _whole_records(reader: StreamReader) -> Iterator[object]:
    with suppress(McapError, struct.error, ValueError, ZstdError):
        yield from reader.records


def _write_metadata(folder: Path) -> None:
    with (folder / FILE).open("rb") as file:
        summary = make_reader(file).get_summary()
    assert summary is not None
    assert summary.statistics is not None
    totals = summary.statistics
    extent: dict[str, Any] = {
        "starting_time": {"nanoseconds_since_epoch": totals.message_start_time},
        "duration": {"nanoseconds": totals.message_end_time - totals.message_start_time},
        "message_count": totals.message_count,
    }
    topics = [
        {
            "topic_metadata": {
                "name": channel.topic,
                "type": summary.schemas[channel.schema_id].name,
                "serialization_format": "cdr",
                _QOS: channel.metadata[_QOS],
            },
            "message_count": totals.channel_message_counts.get(channel.id, 0),
        }
        for channel in summary.channels.values()
    ]
    information = {
        "version": _METADATA_VERSION,
        "storage_identifier": "mcap",
        **extent,
        "topics_with_message_count": topics,
        "compression_format": "",
        "compression_mode": "",
        "relative_file_paths": [FILE],
        "files": [{"path": FILE, **deepcopy(extent)}],  # or YAML would write references
    }
    text = yaml.safe_dump({"rosbag2_bagfile_information": information}, sort_keys=False)
    (folder / _METADATA).write_text(text, "utf-8")


def _qos(latched: bool) -> str:
    """In rmw's numbers: keep-last and reliable. `ros2 bag play` latches what was latched."""
    spans = ("deadline", "lifespan", "liveliness_lease_duration")
    profile = {
        "history": 1,
        "depth": 10,
        "reliability": 1,
        "durability": 1 if latched else 2,
        "liveliness": 1,
        "avoid_ros_namespace_conventions": False,
        **{span: {"sec": 9223372036, "nsec": 854775807} for span in spans},
    }
    return yaml.safe_dump([profile])
