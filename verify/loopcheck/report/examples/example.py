"""An example's printed values beside the computed ones."""

from dataclasses import dataclass
from decimal import Decimal

from loopcheck.report.figures import Plot

#: The seed of the reconstructions, and of nothing else.
SEED = 200406327


@dataclass(frozen=True)
class Row:
    """One quantity, named in plain text. ``printed`` is as in the paper, or None if it gives none."""

    name: str
    printed: str | None
    computed: float

    @property
    def agrees(self) -> bool | None:
        """Whether the computed value rounds to the printed one."""
        if self.printed is None:
            return None
        printed = Decimal(self.printed)
        return Decimal(self.computed).quantize(printed) == printed


@dataclass(frozen=True)
class Example:
    """A ``reconstruction`` says how a matrix that the paper does not give was drawn from its recipe."""

    number: int
    nodes: int
    rows: tuple[Row, ...]
    plot: Plot
    reconstruction: str | None = None

    def __getitem__(self, name: str) -> Row:
        return {row.name: row for row in self.rows}[name]

    def shown(self, row: Row) -> str:
        """A computed value as text. A reconstruction deserves fewer digits."""
        return f"{row.computed:.4g}" if self.reconstruction else f"{row.computed:#.6g}"
