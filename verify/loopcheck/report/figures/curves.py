"""Curves against the step k."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from loopcheck.report.figures import palette

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Role = Literal["error", "bound", "simple bound", "rival"]
_LOOKS: dict[Role, tuple[str, str]] = {
    "error": (palette.RED, "-"),
    "bound": (palette.BLUE, "--"),
    "simple bound": (palette.MUTED, ":"),
    "rival": (palette.GREEN, "-."),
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
        return 4.2, 2.5

    def draw(self, figure: "Figure") -> None:
        """Fill an empty figure."""
        figure.set_size_inches(self.size)
        axes = figure.add_axes((0.16, 0.17, 0.8, 0.8))
        for curve in self.curves:
            colour, dashes = _LOOKS[curve.role]
            steps = range(1, len(curve.values) + 1)
            axes.plot(steps, curve.values, dashes, color=colour, label=curve.label, linewidth=1.5)
        axes.set(xlabel="step $k$", ylabel=self.quantity, xlim=(0, len(self.curves[0].values)))
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(palette.MUTED)
        axes.tick_params(color=palette.MUTED, labelsize=8)
        axes.grid(axis="y", color=palette.FAINT)
        axes.legend(loc="lower left", frameon=False, fontsize=8)
