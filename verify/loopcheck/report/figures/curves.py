"""Curves against the step k."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from loopcheck.report.figures import palette

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Role = Literal["error", "bound", "simple bound", "rival"]
# A bound is drawn over the error, which it may all but meet.
_LOOKS: dict[Role, dict[str, Any]] = {
    "error": {"color": palette.ORANGE, "linewidth": 3},
    "bound": {"color": palette.NAVY, "linewidth": 1.2, "linestyle": (0, (4, 3)), "zorder": 3},
    "simple bound": {"color": palette.MUTED, "linestyle": ":"},
    "rival": {"color": palette.GREEN, "linestyle": "-."},
}


@dataclass(frozen=True)
class Curve:
    """One value per step, from k = 1."""

    label: str
    role: Role
    values: tuple[float, ...]


@dataclass(frozen=True)
class Plot:
    """Curves on common axes."""

    quantity: str
    curves: tuple[Curve, ...]

    @property
    def size(self) -> tuple[float, float]:
        """Width and height in inches."""
        return 3.9, 2.4

    def draw(self, figure: "Figure") -> None:
        """Fill an empty figure."""
        figure.set_size_inches(self.size)
        axes = figure.add_axes((0.16, 0.17, 0.8, 0.8))
        for curve in self.curves:
            steps = range(1, len(curve.values) + 1)
            axes.plot(steps, curve.values, label=curve.label, **_LOOKS[curve.role])
        axes.set(xlabel="step $k$", ylabel=self.quantity, xlim=(0, len(self.curves[0].values)))
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(palette.MUTED)
        axes.tick_params(color=palette.MUTED, labelsize=8)
        axes.grid(axis="y", color=palette.FAINT)
        axes.legend(loc="lower left", frameon=False, fontsize=8)
