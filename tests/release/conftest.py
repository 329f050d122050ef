"""The pinned files are inputs of the tests beside them."""

from pathlib import Path

collect_ignore = [str(pinned.parent) for pinned in Path(__file__).parent.glob("*/interface.json")]
