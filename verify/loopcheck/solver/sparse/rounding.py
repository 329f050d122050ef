"""Rigorous bounds on Ãv from float64 products, for every matrix Ã that rounds to A.

Let u = 2⁻⁵³, η = 2⁻¹⁰⁷⁴, and M = max(|A|, 2⁻¹⁰²²) on the non-zeros of A. If Ã has the same non-zero places
and rounds to A, then |Ã − A| ≤ uM. A sum of m products and one more term, in any order and with or without
fused operations, is computed within γ_{m+1} = (m + 1)u / (1 − (m + 1)u) times the sum of their magnitudes,
plus mη for underflow (Higham, Accuracy and Stability of Numerical Algorithms, section 3.1). So in a row of m
entries, with c̃ rounding to c,

    |fl(c − Av) − (c̃ − Ãv)| ≤ (γ_{m+1} + u)(M|v| + |c|) + (m + 1)η.

``_allowance`` computes 2(m + 2)(u · fl(M|v| + |c|) + η). The factor 2 covers its own rounding, as m < 2³¹.
An overflow gives infinity or NaN, which proves nothing and is never taken for a bound. So does a thread
that flushes subnormals or rounds another way.
"""

import numpy as np

from loopcheck.arithmetic.environment import floats_are_standard
from loopcheck.solver.sparse.inputs import Floats, Matrix

UNIT = 2.0**-53
TINY = float(np.finfo(np.float64).smallest_subnormal)  # 2.0**-1074 may be flushed as this file is compiled
_SMALLEST_NORMAL = 2.0**-1022


class RoundedMatrix:
    """A matrix from ``as_matrix``, standing for all those that round to it."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.diagonal: Floats = np.abs(matrix.diagonal())
        self.terms: Floats = np.diff(matrix.indptr) + 2.0
        rows = np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))
        self.on_diagonal = rows == matrix.indices
        sizes = np.abs(matrix.data)
        self.comparison = self.with_values(np.where(self.on_diagonal, sizes, -sizes))
        self.magnitudes = self.with_values(np.maximum(sizes, _SMALLEST_NORMAL, out=sizes))

    def with_values(self, values: Floats) -> Matrix:
        """Other values in the places of the non-zeros of A."""
        return type(self.matrix)((values, self.matrix.indices, self.matrix.indptr), shape=self.matrix.shape)

    def residual_above(self, b: Floats, x: Floats) -> Floats:
        """An upper bound on |b̃ − Ãx| per row, for every b̃ that rounds to b."""
        with np.errstate(all="ignore"):
            computed = np.abs(b - self.matrix @ x)
            above: Floats = np.nextafter(computed + self._allowance(np.abs(x), np.abs(b)), np.inf)
        return above

    def margins_below(self, d: Floats) -> Floats:
        """A lower bound on (⟨Ã⟩d)_i = |ã_ii| d_i − Σ_{j≠i} |ã_ij| d_j per row, for d > 0."""
        with np.errstate(all="ignore"):
            below: Floats = np.nextafter(self.comparison @ d - self._allowance(d, 0.0), -np.inf)
        return below

    def is_dominant_under(self, d: Floats) -> bool:
        """Whether d > 0 and ⟨Ã⟩d > 0 are proved."""
        return bool((d > 0).all() and (self.margins_below(d) > 0).all())

    def _allowance(self, v: Floats, c: Floats | float) -> Floats:
        allowance: Floats = 2 * self.terms * (UNIT * (self.magnitudes @ v + c) + TINY)
        return allowance if floats_are_standard() else np.full_like(allowance, np.inf)
