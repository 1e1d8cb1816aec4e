"""Packets for the browser: JSON, with its arrays moved into a binary tail. assets/js/net/wire.js reads them.

A packet is two little-endian uint32 (the sizes of the JSON and of the tail), the JSON, and the tail.
"""

import base64
import json
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsvm_core.base.work import Result

Packet = dict[str, Any]


@dataclass(frozen=True)
class Numbers:
    """An array that is to arrive as a plain list, with every digit. Writing those in JSON would take far longer."""

    values: np.ndarray


def encode(packet: Packet) -> bytes:
    tail = bytearray()

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        array = value.values if isinstance(value, Numbers) else value
        kind = "f8" if isinstance(value, Numbers) else "u1" if array.dtype in (np.uint8, np.bool_) else "f4"
        start = len(tail)
        tail.extend(array.astype(f"<{kind}").tobytes())
        return {"$array": [kind, start, len(tail)]}

    head = json.dumps(packet, default=set_aside, allow_nan=False, separators=(",", ":")).encode()
    return struct.pack("<II", len(head), len(tail)) + head + tail


def decode(body: bytes) -> list[Packet]:
    """Return the packets in a reply, with flat arrays."""
    packets = []
    at = 0
    while at < len(body):
        head_size, tail_size = struct.unpack_from("<II", body, at)
        tail_at = at + 8 + head_size

        def restore(value: Packet, tail_at: int = tail_at) -> Any:
            if "$array" not in value:
                return value
            kind, start, end = value["$array"]
            array = np.frombuffer(body[tail_at + start : tail_at + end], f"<{kind}")
            return array.tolist() if kind == "f8" else array

        packets.append(json.loads(body[at + 8 : tail_at], object_hook=restore))
        at = tail_at + tail_size
    return packets


def packed(value: Any) -> Packet:
    """Return a dataclass as a packet for the server's own views. Its arrays keep their shapes and every digit."""

    def plain(each: Any) -> Any:
        if isinstance(each, np.ndarray):
            return {"$exact": [each.dtype.str, each.shape, base64.b64encode(each.tobytes()).decode()]}
        return each

    return {"fields": {name: plain(each) for name, each in vars(value).items()}}


def unpacked(kind: Callable[..., Result], packet: Packet) -> Result:
    """Return the dataclass that packed was given."""

    def restored(each: Any) -> Any:
        if not (isinstance(each, dict) and "$exact" in each):
            return each
        dtype, shape, content = each["$exact"]
        return np.frombuffer(base64.b64decode(content), dtype).reshape(shape)

    return kind(**{name: restored(each) for name, each in packet["fields"].items()})
