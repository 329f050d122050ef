"""What a run was asked to do."""

import dataclasses
import math
from typing import Any

from loopcheck.claims.run import DEFAULT_STEPS
from loopcheck.errors import InputError
from loopcheck.records.witness import MAX_STEPS

DEFAULT_NODES = 8
MAX_NODES = 100
#: A share of the float work goes this far, past any limit that the user did not set.
FURTHEST = {"steps": 32, "max_nodes": 16}
#: Every claim is brought to this many certified and screened cases early on.
CERTIFIED_FLOOR = 300
SCREENED_FLOOR = 100_000


@dataclasses.dataclass(frozen=True)
class Settings:
    """At most one of ``budget`` (seconds), ``cases`` (per claim) and ``units`` (of work) limits a run.

    ``collections`` are those that were asked for by name, and ``fixed`` names the limits that were given.
    With ``beyond_limits``, floats go past those too.
    """

    seed: int
    budget: float | None = None
    cases: int | None = None
    units: int | None = None
    replay: bool = True
    steps: int = DEFAULT_STEPS
    max_nodes: int = DEFAULT_NODES
    collections: tuple[str, ...] = ()
    fixed: tuple[str, ...] = ()
    beyond_limits: bool = False

    def __post_init__(self) -> None:
        limits = [f"--{name}" for name in ("budget", "cases", "units") if getattr(self, name) is not None]
        if len(limits) > 1:
            raise InputError(f"Give {limits[0]} or {limits[1]}, not both.")
        if self.budget is not None and not 0 < self.budget < math.inf:
            raise InputError(f"--budget must be a positive number of seconds, not {self.budget}.")
        ranges = {
            "seed": (0, math.inf),
            "cases": (1, math.inf),
            "units": (0, math.inf),
            "steps": (DEFAULT_STEPS, MAX_STEPS),
            "max_nodes": (3, MAX_NODES),
        }
        for name, (least, most) in ranges.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int) and least <= value <= most):
                allowed = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
                raise InputError(f"--{name.replace('_', '-')} must be a whole number {allowed}, not {value}.")

    def is_set(self, limit: str) -> bool:
        """Whether the user set the ``limit`` "steps" or "max_nodes"."""
        return limit in self.fixed or getattr(self, limit) != getattr(Settings, limit)

    def furthest(self, limit: str, stated: int = 0) -> int:
        """How far floats go in the ``limit`` "steps" or "max_nodes", if a claim has ``stated`` its own."""
        value: int = getattr(self, limit)
        return value if self.is_set(limit) and not self.beyond_limits else max(value, FURTHEST[limit], stated)

    def to_json(self) -> dict[str, Any]:
        """All but the seed, which stands beside them in run.json."""
        return {k: list(v) if isinstance(v, tuple) else v for k, v in vars(self).items() if k != "seed"}

    @staticmethod
    def from_json(seed: int, document: dict[str, Any]) -> "Settings":
        """The inverse of ``to_json``. Settings that a later version added are passed over."""
        known = Settings(0).to_json()
        document = {
            k: tuple(map(str, v)) if isinstance(known.get(k), list) else v for k, v in document.items()
        }
        try:
            return Settings(seed, **{name: value for name, value in document.items() if name in known})
        except InputError as error:
            raise ValueError(str(error).rstrip(".")) from error
