"""The bytes of a file or of standard input, within the limit on size."""

import os
import stat
import sys
from pathlib import Path
from typing import BinaryIO

from loopcheck.files import limits
from loopcheck.files.refusal import Refusal


def name_of(source: str | Path) -> str:
    """What messages call the source."""
    return "standard input" if str(source) == "-" else str(source)


def load(source: str | Path) -> bytes:
    """All the bytes of the file, or of standard input if ``source`` is "-"."""
    try:
        if str(source) == "-":
            if sys.stdin is None:
                raise Refusal("it is closed")
            return _drain(sys.stdin.buffer)
        with open(source, "rb") as stream:
            status = os.fstat(stream.fileno())
            if not stat.S_ISREG(status.st_mode):
                return _drain(stream)
            limits.check_size(status.st_size)
            return stream.read()
    except FileNotFoundError:
        raise Refusal("there is no such file") from None
    except IsADirectoryError:
        raise Refusal("this is a folder; name a file inside it") from None
    except (OSError, ValueError) as error:
        raise Refusal(f"it cannot be read ({getattr(error, 'strerror', None) or error})") from None


def _drain(stream: BinaryIO) -> bytes:
    blocks: list[bytes] = []
    size = 0
    while block := stream.read(limits.MIB):
        if not blocks and len(block) == limits.MIB and not block.strip(b"\0"):
            raise Refusal("it starts with nothing but zero bytes")
        size += len(block)
        limits.check_size(size)
        blocks.append(block)
    return b"".join(blocks)
