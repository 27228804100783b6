"""A packet is a run of items that one call sets: for each a head, and then its values.

A control loop makes one at every step with cold caches, where each Python call costs about a microsecond.
"""

from __future__ import annotations

import functools
import struct
from typing import TYPE_CHECKING

from numpy import ndarray

from ._arrays import FLOAT

if TYPE_CHECKING:
    from collections.abc import Callable


@functools.lru_cache(maxsize=1024)
def head(name: str, count: int) -> bytes:
    """Returns what goes before an item's `count` values."""
    encoded = name.encode()
    return struct.pack("II", len(encoded), count) + encoded + bytes(-len(encoded) % 8)


def packer(name: str, size: int, convert: Callable[[str, object, int], bytes]) -> Callable[[object], bytes]:
    """Returns what packs a vector: at once if it is already an array of doubles, and otherwise through convert."""
    before, shape = head(name, size), (size,)

    def pack(value: object) -> bytes:
        if type(value) is ndarray and value.dtype is FLOAT and value.shape == shape:
            return before + value.tobytes()
        return before + convert(name, value, size)

    return pack
