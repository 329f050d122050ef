"""Files that are written whole or not at all."""

import contextlib
import hashlib
import json
import math
import os
import secrets
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from loopcheck.errors import InputError

#: The seconds between attempts to move a file.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.0)


def short_hash(*parts: object) -> str:
    """Sixteen digits that depend on the ``parts`` alone. Stored files hold them, so the recipe is fixed."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


def move(source: Path, target: Path) -> None:
    """``os.replace``, with patience: Windows denies it while a reader or a virus scanner has a file open."""
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except PermissionError:
            time.sleep(pause)
    try:
        os.replace(source, target)
    except PermissionError as error:
        cause = f"{error.strerror or error}; it is unchanged, and may be open in another program"
        raise PermissionError(error.errno, cause) from error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes replace ``path`` in one step when the block ends without an error.

    A link is followed and stays a link. A pipe or a device cannot be replaced, and is written to directly.
    """
    try:
        with path.open("wb") if path.exists() and not path.is_file() else _drafting(path) as stream:
            yield stream
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


@contextlib.contextmanager
def _drafting(path: Path) -> Iterator[BinaryIO]:
    path = Path(os.path.realpath(path))
    draft = path.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        stream, nameless = _open_draft(draft)
        with stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless:
                _give_name(stream, draft)
        move(draft, path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _open_draft(draft: Path) -> tuple[BinaryIO, bool]:
    """Prefer a file with no name, so that even a killed process leaves no half-written one behind."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            return os.fdopen(os.open(draft.parent, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb"), True
    return draft.open("xb"), False


def _give_name(stream: BinaryIO, draft: Path) -> None:
    # A directory descriptor makes Python call linkat, which alone can follow the link in /proc.
    folder = os.open(draft.parent, os.O_RDONLY)
    try:
        os.link(f"/proc/self/fd/{stream.fileno()}", draft.name, dst_dir_fd=folder, follow_symlinks=True)
    finally:
        os.close(folder)


def write_text(path: Path, text: str) -> None:
    """Replace ``path`` atomically with UTF-8 text."""
    with replacing(path) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


def to_json(document: Any) -> str:
    """Strict JSON: NaN and Infinity are errors."""
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def write_json(path: Path, document: Any) -> None:
    """Replace ``path`` atomically with strict JSON."""
    write_text(path, to_json(document))


def read_json(path: Path, kind: str, newest: int) -> dict[str, Any]:
    """Read one of loopcheck's versioned documents; ``kind`` names it in messages."""
    try:
        document = json.loads(path.read_bytes(), parse_constant=_finite, parse_float=_finite)
    except OSError as error:
        raise InputError(f"Cannot read the {kind} {path}: {error.strerror or error}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"The {kind} {path} is damaged: it is not valid JSON ({error}).") from error
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"The {kind} {path} is damaged: it has no format number.")
    if version > newest:
        raise InputError(
            f"The {kind} {path} has format {version}, which is newer than format {newest} "
            "that this loopcheck reads; upgrade loopcheck."
        )
    return dict(document)


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(f"{text[:40]} is not a finite number")
    return value
