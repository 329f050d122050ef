"""The record of which theorem in Coq settles which claim. Reading it needs no Coq."""

import functools
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

RECORD = Path(__file__).with_name("theorems.json")


@dataclass(frozen=True)
class Theorem:
    """It has ``proved`` or ``refuted`` the claim ``id``, so long as that has this ``fingerprint``.

    ``digest`` is a hash of the theorem's statement and of the definitions, as they were compared with the
    claim.
    """

    id: str
    name: str
    kernel: Literal["proved", "refuted"]
    fingerprint: str
    digest: str


@functools.cache
def theorems() -> dict[str, Theorem]:
    """All that are recorded, by their claims' ids."""
    return {id: Theorem(id, **fields) for id, fields in json.loads(RECORD.read_text()).items()}


def proof_of(claim_id: str, fingerprint: str) -> str | None:
    """The name of the theorem that proves a claim, unless the claim has changed since."""
    found = theorems().get(claim_id)
    return found.name if found and (found.kernel, found.fingerprint) == ("proved", fingerprint) else None
