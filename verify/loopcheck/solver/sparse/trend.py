"""What the history of the residual suggests: falling, flat or rising. Nothing here is a proof."""

from itertools import pairwise

SPACING = 8  # steps between two records


class Trend:
    """The relative residual at the start, and then every ``SPACING`` steps.

    Residuals oscillate, and spike when a pivot passes near zero. So the history is cut in quarters, and only
    their peaks and troughs are compared.
    """

    def __init__(self, start: float) -> None:
        self._start = start
        self._history: list[float] = []
        self._next_review = 4

    def record(self, residual: float) -> bool:
        """Add a record, and say whether to review the run. Reviews thin out, so their cost stays linear."""
        self._history.append(residual)
        due = len(self._history) >= self._next_review
        if due:
            self._next_review += 1 + self._next_review // 8
        return due

    def has_risen(self, factor: float) -> bool:
        """Whether the troughs keep rising, and now lie ``factor`` times above the early residuals."""
        troughs = [min(quarter) for quarter in self._last_quarters()]
        return _rising(troughs) and troughs[-1] > factor * max(self._start, self._history[0])

    def is_flat(self) -> bool:
        """Whether the last quarter of the run has gained less than a tenth on the one before."""
        troughs = [min(quarter) for quarter in self._last_quarters()]
        return bool(troughs) and troughs[2] > 0.9 * troughs[1]

    def rate(self) -> float | None:
        """The recent factor per step, or None unless the peaks move steadily one way."""
        quarters = self._last_quarters()
        peaks = [max(quarter) for quarter in quarters]
        if not (_rising(peaks) or _rising(peaks[::-1])):
            return None
        return float((peaks[2] / peaks[1]) ** (1 / (SPACING * len(quarters[2]))))

    def _last_quarters(self) -> list[list[float]]:
        end, size = len(self._history), len(self._history) // 4
        return [self._history[end - k * size : end - (k - 1) * size] for k in (3, 2, 1)] if size else []


def _rising(values: list[float]) -> bool:
    return bool(values) and all(a < b for a, b in pairwise(values))
