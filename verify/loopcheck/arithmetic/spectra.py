"""Eigenvalues in rigorous arithmetic: exact for small rational matrices, and enclosed for all others.

A matrix is first split into its irreducible diagonal blocks, so a triangular one keeps its exact entries.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from loopcheck.arithmetic import discs, polynomials
from loopcheck.arithmetic.base import Array
from loopcheck.arithmetic.polynomials import Polynomial
from loopcheck.arithmetic.radicals import as_fraction
from loopcheck.arithmetic.roots import Root, affordable

if TYPE_CHECKING:
    from loopcheck.arithmetic.rigorous import Capped, Rigorous

#: A rational block is treated exactly up to this many rows, if rows³ × the bits of its entries over their
#: common denominator stay within MAX_EXACT_WORK.
MAX_EXACT_ROWS = 24
MAX_EXACT_WORK = 4_000_000
#: FLINT takes a symmetric block further: while rows × bits stay within this. Discs are only as fine as floats
#: are against the largest eigenvalue, which can leave the sign of the least open.
MAX_SYMMETRIC_ROWS, MAX_SYMMETRIC_BITS = 64, 6400
#: Enclosures of the real and the imaginary part of a root.
Box = tuple[Any, Any]


class Eigenvalue(NamedTuple):
    """Elements of one arithmetic. Two share an object only where their parts are equal."""

    real: Any
    imaginary: Any
    modulus: Any


def _over_common_denominator(matrix: Array, max_bits: float) -> tuple[Array, int] | None:
    """Integers and their one denominator; None unless all entries are rationals that fit in ``max_bits``."""
    values, denominator = [], 1
    for entry in matrix.flat:
        value = as_fraction(entry)
        if value is None or (denominator := math.lcm(denominator, value.denominator)).bit_length() > max_bits:
            return None
        values.append(value)
    integers = [value.numerator * (denominator // value.denominator) for value in values]
    if max(map(int.bit_length, integers)) > max_bits:
        return None
    return np.array(integers, dtype=object).reshape(matrix.shape), denominator


def _mirror(arithmetic: Capped, factor: Polynomial) -> Any:
    """The rational s > 0 for which z ↦ s / z̄, the reflection in a circle, permutes the roots; or None."""
    half, odd = divmod(len(factor) - 1, 2)
    s = None if odd or factor[-1] <= 0 else as_fraction(arithmetic.root(factor[-1], half))
    if s is None:
        return None
    s = arithmetic.number(s)
    return s if polynomials.of_multiples(polynomials.of_reciprocals(factor), s) == factor else None


def _is_own_image(s: Any, root: Box, roots: list[Box]) -> bool:
    """Whether |z|² = s, because s / z̄ is a root and can be none of the others."""
    scale = s / (root[0] * root[0] + root[1] * root[1])
    x, y = root[0] * scale, root[1] * scale
    return all(
        other is root or x < other[0] or x > other[0] or y < other[1] or y > other[1] for other in roots
    )


def _conjugates(arithmetic: Capped, factor: Polynomial, root: Box, roots: list[Box]) -> list[Eigenvalue]:
    """The ``root`` of ``factor`` above the real line, and its conjugate."""
    real, imaginary = root

    def part(ball: Any, rule: Callable[[Polynomial], Polynomial]) -> Any:
        pairs = math.comb(len(factor) - 1, 2)
        root = Root(arithmetic, ball, lambda: rule(factor) if affordable(arithmetic, pairs, factor) else None)
        return root.simplified() if pairs == 1 else root

    x = part(real, polynomials.of_real_parts)
    y = arithmetic.square_root(part(imaginary * imaginary, polynomials.of_squared_imaginary_parts))
    square = _mirror(arithmetic, factor)
    if square is None or not _is_own_image(square, root, roots):
        square = part(real * real + imaginary * imaginary, polynomials.of_squared_moduli)
    modulus = arithmetic.square_root(square)
    return [Eigenvalue(x, -y, modulus), Eigenvalue(x, y, modulus)]


def _roots(arithmetic: Capped, factor: Polynomial) -> list[Eigenvalue] | None:
    zero = arithmetic.number(Fraction(0))
    if len(factor) == 2:
        return [Eigenvalue(-factor[1], zero, abs(factor[1]))]
    isolated = arithmetic.isolated_roots(factor)
    if isolated is None:
        return None
    found = []
    for box in isolated:
        real, imaginary = box
        if imaginary == 0:
            root = Root(arithmetic, real, lambda: factor)
            found.append(Eigenvalue(root, zero, abs(root)))
        elif imaginary > 0:
            found += _conjugates(arithmetic, factor, box, isolated)
    return found if len(found) == len(factor) - 1 else None


def exact_eigenvalues(arithmetic: Capped, block: Array, further: bool = False) -> list[Eigenvalue] | None:
    """The roots of the characteristic polynomial; None unless the block is small and rational.

    With ``further``, a symmetric block may be larger.
    """
    n = len(block)
    scaled = _over_common_denominator(block, MAX_EXACT_WORK / n**3) if n <= MAX_EXACT_ROWS else None
    if further and MAX_EXACT_ROWS < n <= MAX_SYMMETRIC_ROWS and (block == block.T).all():
        scaled = _over_common_denominator(block, MAX_SYMMETRIC_BITS / n)
    if scaled is None:
        return None
    whole = tuple(arithmetic.number(Fraction(c)) for c in arithmetic.characteristic(scaled[0]))
    factors = polynomials.factors(polynomials.of_multiples(whole, arithmetic.number(Fraction(1, scaled[1]))))
    found = []
    for factor in dict.fromkeys(factors):
        roots = _roots(arithmetic, factor)
        if roots is None:
            return None
        found += roots * factors.count(factor)
    return found


def enclosed_eigenvalues(arithmetic: Rigorous, block: Array) -> Iterator[Eigenvalue]:
    """Enclosures from Gershgorin's discs, for a block with no undefined entry."""
    for cluster in discs.clusters([_ends(arithmetic, entry) for entry in block.flat], len(block)):
        parts = cluster.real, cluster.imaginary, cluster.modulus
        if cluster.size > 1 or cluster.imaginary[0] == 0:
            for _ in range(cluster.size):
                yield Eigenvalue(*(arithmetic.between(*ends) for ends in parts))
        elif cluster.imaginary[0] > 0:
            real, imaginary, modulus = (arithmetic.between(*ends) for ends in parts)
            yield from (Eigenvalue(real, -imaginary, modulus), Eigenvalue(real, imaginary, modulus))


def _eigenvalues(arithmetic: Rigorous, matrix: Array) -> Iterator[Eigenvalue]:
    for members in discs.strong_components(~(matrix == 0)):
        block = matrix[np.ix_(members, members)]
        if len(members) == 1:
            yield Eigenvalue(block.item(), arithmetic.number(Fraction(0)), abs(block.item()))
        else:
            yield from arithmetic.block_eigenvalues(block)


def _ends(arithmetic: Rigorous, x: Any) -> discs.Ends:
    ends = arithmetic.bounds(x)
    assert ends is not None
    return ends


def _overlapping(arithmetic: Rigorous, numbers: Sequence[Any]) -> list[list[int]]:
    """The positions of ``numbers`` in runs, each of which lies wholly below the next."""
    ends = [_ends(arithmetic, x) for x in numbers]
    runs: list[list[int]] = []
    for position in sorted(range(len(ends)), key=ends.__getitem__):
        if not runs or all(ends[other][1] < ends[position][0] for other in runs[-1]):
            runs.append([])
        runs[-1].append(position)
    return runs


def _all_equal(numbers: Sequence[Any]) -> bool:
    return all(x is numbers[0] or (x <= numbers[0] and x >= numbers[0]) for x in numbers)


def _ascending(arithmetic: Rigorous, numbers: Sequence[Any]) -> list[Any]:
    """Where the order is open, the k-th number lies between the k-th lower and the k-th upper end."""
    ordered = []
    for positions in _overlapping(arithmetic, numbers):
        run = [numbers[position] for position in positions]
        if not _all_equal(run):
            lower, upper = zip(*(_ends(arithmetic, x) for x in run), strict=True)
            run = list(map(arithmetic.between, sorted(lower), sorted(upper)))
        ordered += run
    return ordered


def radius(arithmetic: Rigorous, matrix: Array) -> Any:
    """The spectral radius."""
    moduli = [value.modulus for value in _eigenvalues(arithmetic, matrix)]
    return functools.reduce(arithmetic.larger, (moduli[i] for i in _overlapping(arithmetic, moduli)[-1]))


def real_parts(arithmetic: Rigorous, matrix: Array) -> list[Any]:
    """The real parts of the eigenvalues, ascending."""
    return _ascending(arithmetic, [value.real for value in _eigenvalues(arithmetic, matrix)])


def both_parts(arithmetic: Rigorous, matrix: Array) -> list[Any]:
    """The real parts and after them the imaginary parts, of the eigenvalues in lexicographic order."""
    values = list(_eigenvalues(arithmetic, matrix))
    real, imaginary = [], []
    for positions in _overlapping(arithmetic, [value.real for value in values]):
        xs, ys = [values[i].real for i in positions], [values[i].imaginary for i in positions]
        real += _ascending(arithmetic, xs)
        if _all_equal(xs):
            imaginary += _ascending(arithmetic, ys)
        else:  # the order is open, so each place may hold any of them
            imaginary += [functools.reduce(arithmetic.either, ys) for _ in ys]
    return real + imaginary
