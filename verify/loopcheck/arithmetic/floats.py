"""float64 batches: fast, and never a proof."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from loopcheck.arithmetic.base import Arithmetic, Array, Groups, Mask, to_float


class Floats(Arithmetic):
    """IEEE doubles. Callers silence NumPy's warnings with ``np.errstate``."""

    name = "float64"

    def array(self, numbers: Iterable[Fraction]) -> Array:
        return np.array([to_float(value) for value in numbers], dtype=float).reshape(-1, 1)

    def divide(self, a: Array, b: Array) -> Array:
        return a / b

    def divide_or_zero(self, a: Array, b: Array) -> Array:
        quotients: Array = a / (b + (a == 0) * (b == 0)) if not b.all() else a / b
        return quotients

    def maximum(self, a: Array, b: Array) -> Array:
        larger: Array = np.maximum(a, b)
        return larger

    def largest(self, a: Array) -> Array:
        largest: Array = a.max(axis=0, keepdims=True)
        return largest

    def sums(self, groups: Groups, a: Array) -> Array:
        totals: Array = groups.matrix @ a
        return totals

    def sqrt(self, a: Array) -> Array:
        roots: Array = np.sqrt(a)
        return roots

    def choose(self, certain: Mask, possible: Mask, a: Array, b: Array) -> Array:
        return np.where(certain, a, np.where(possible, np.nan, b))
