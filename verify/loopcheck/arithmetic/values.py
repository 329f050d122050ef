"""The arrays that formulas and claims compute with."""

from __future__ import annotations

import difflib
import functools
import operator
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, Self

import numpy as np

from loopcheck.arithmetic.axes import Shape, shared_axis
from loopcheck.arithmetic.base import Arithmetic, Array, Groups, Indices, indices
from loopcheck.arithmetic.conditions import NO_BRANCHES, Condition, excess
from loopcheck.arithmetic.constants import Number, exact_constant
from loopcheck.errors import ClaimError, UnknownName

_NO_FLOATS = (
    "these values cannot become floats or NumPy arrays, which would round them; "
    "use + - * /, abs, integer powers, run.max, run.sum and run.sqrt, which on a matrix go entry by entry"
)
# NumPy hands these over when one of its scalars stands to the left of an operator.
_OPERATORS: dict[Any, Callable[[Any, Any], Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.true_divide: operator.truediv,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
}


def selected(index: Any, length: int, item: str) -> int | Indices:
    """The positions that an integer, slice, list or mask picks from ``length`` of some ``item``."""
    try:
        if isinstance(index, slice):
            return np.arange(length)[index]
        if isinstance(index, bool) or (isinstance(index, np.ndarray) and index.ndim > 1):
            raise TypeError
        if isinstance(index, list | range) or (isinstance(index, np.ndarray) and index.ndim):
            if not (len(index) and all(isinstance(position, bool | np.bool_) for position in index)):
                return indices(range(length)[position] for position in index)
            if len(index) != length:
                raise ClaimError(f"a mask needs True or False for each {item}: {length}, not {len(index)}")
            return np.flatnonzero(index)
        return range(length)[operator.index(index)]
    except IndexError:
        raise ClaimError(
            f"there is no {item} {index} among {length}, counted from 0; "
            "loop over range(len(...)), or keep smaller systems out with min_nodes="
        ) from None
    except (TypeError, ValueError):
        raise ClaimError(
            "an index is a whole number, a slice, a list or a mask; choose by a condition with run.where"
        ) from None


def _nearest(name: str, names: list[str]) -> str | None:
    """The likeliest meaning of a name: one that is spelt much like it, contains it, or is short for it."""
    name = name.lower()
    akin = (known for known in names if name in known or name.startswith(known.lower()))
    return next(iter([*difflib.get_close_matches(name, names, 1, 0.7), *akin]), None)


def suggestion(name: str) -> str:
    """A name to offer for a misspelt one. Whoever asks for sqrtm must not take ``sqrt`` for it."""
    return f"{name}, which goes entry by entry and is no matrix root" if name.endswith(".sqrt") else name


class Value:
    """Numbers with the node or arc on the first axis and the batch on the last.

    ``axis`` is "node", "arc", or None for one number per system. Values take + − * /, ``abs`` and integer
    powers. Comparing them gives a ``Condition``, which refuses to be a Python truth value. What is undefined
    stays so through every operation, unless ``where`` or an index leaves it out.
    """

    __slots__ = ("arithmetic", "array", "axis")

    def __init__(self, arithmetic: Arithmetic, array: Array, axis: str | None = None) -> None:
        self.arithmetic, self.array, self.axis = arithmetic, array, axis

    @staticmethod
    def of(arithmetic: Arithmetic, numbers: Iterable[Fraction], axis: str | None = None) -> Value:
        """Rationals, as a batch of one."""
        return Value(arithmetic, arithmetic.array(numbers), axis)

    @property
    def size(self) -> int:
        """The number of nodes, arcs or entries; 1 for a single number."""
        return len(self.array)

    def like(self, other: Value | Number) -> Value:
        """A constant in this value's arithmetic."""
        if not isinstance(other, Value):
            return Value(self.arithmetic, self.arithmetic.constant(exact_constant(other)))
        if other.arithmetic is not self.arithmetic:
            raise ClaimError("a value from an earlier run was kept; compute everything from the run at hand")
        return other

    def _axis_with(self, other: Value) -> str | None:
        if other.axis is None or (self.axis == other.axis and len(self.array) == len(other.array)):
            return self.axis
        return other.axis if self.axis is None else shared_axis(self, other)

    def _with(self, other: Value | Number, operation: Callable[[Array, Array], Array]) -> Self:
        other = self.like(other)
        axis = self._axis_with(other)
        kind: Any = type(self if self.axis else other)
        result: Self = kind(self.arithmetic, operation(self.array, other.array), axis)
        return result

    def __add__(self, other: Value | Number) -> Self:
        return self._with(other, lambda a, b: self.arithmetic.apply(np.add, a, b))

    def __sub__(self, other: Value | Number) -> Self:
        return self._with(other, lambda a, b: self.arithmetic.apply(np.subtract, a, b))

    def __mul__(self, other: Value | Number) -> Self:
        return self._with(other, self.arithmetic.multiply)

    def __truediv__(self, other: Value | Number) -> Self:
        return self._with(other, self.arithmetic.divide)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Number) -> Self:
        return self._with(other, lambda a, b: self.arithmetic.apply(np.subtract, b, a))

    def __rtruediv__(self, other: Number) -> Self:
        return self._with(other, lambda a, b: self.arithmetic.divide(b, a))

    def __neg__(self) -> Self:
        return type(self)(self.arithmetic, self.arithmetic.apply(np.negative, self.array), self.axis)

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> Self:
        return type(self)(self.arithmetic, self.arithmetic.apply(np.abs, self.array), self.axis)

    def __pow__(self, exponent: int) -> Self:
        if not isinstance(exponent, int | np.integer):
            raise ClaimError("only integer powers are exact; use run.sqrt, or raise both sides to a power")
        if exponent < 0:
            return 1 / self**-exponent
        if exponent < 2:
            return self if exponent else self * 0 + 1
        power, multiply = self.array, self.arithmetic.multiply
        for bit in f"{exponent:b}"[1:]:  # by products, since a ball around 0 has no power of its own
            power = multiply(power, power)
            if bit == "1":
                power = multiply(power, self.array)
        return type(self)(self.arithmetic, power, self.axis)

    def __matmul__(self, other: Value) -> Any:
        if not (self.axis and self.like(other).axis):
            raise ClaimError(
                "@ takes matrices and values per node or arc; multiply by a single number with *"
            )
        return (self * other).sum()

    def __rmatmul__(self, other: Value) -> Any:
        return self @ other

    def __lt__(self, other: Value | Number) -> Condition:
        other = self.like(other)
        axis, left, right = self._axis_with(other), self.array, other.array

        def slope(negated: bool) -> Array | None:
            if left.dtype != float:
                return None
            return excess(right, left) if negated else excess(left, right)

        less, not_less = self.arithmetic.compare(left, right)
        return Condition(less, ~not_less, axis, slope)

    def __gt__(self, other: Value | Number) -> Condition:
        return self.like(other).__lt__(self)  # with <, Python would hand it back to a Matrix

    def __le__(self, other: Value | Number) -> Condition:
        return ~(self > other)

    def __ge__(self, other: Value | Number) -> Condition:
        return ~(self < other)

    def __eq__(self, other: Value | Number) -> Condition:  # type: ignore[override]
        return (self <= other) & (self >= other)

    def __ne__(self, other: Value | Number) -> Condition:  # type: ignore[override]
        return ~(self == other)

    def __bool__(self) -> NoReturn:
        raise ClaimError(NO_BRANCHES)

    def __call__(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise ClaimError("this is a value already and takes no parentheses, as in M.det or run.rho")

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise ClaimError(_NO_FLOATS)

    __float__ = __int__ = __round__ = __trunc__ = __array__ = __array_function__ = _refuse
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __rpow__ = _refuse

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        scalar = isinstance(inputs[0], np.generic | np.ndarray) and inputs[0].ndim == 0
        if not scalar or ufunc not in _OPERATORS or method != "__call__" or keywords:
            raise ClaimError(_NO_FLOATS)
        return _OPERATORS[ufunc](self.like(inputs[0][()]), self)

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: int | slice | list[int]) -> Value:
        positions = selected(index, self.size, self.axis or "item")
        if isinstance(positions, int):
            return Value(self.arithmetic, self.array[[positions]])
        if self.axis is None:
            raise ClaimError("a single number has no parts; slice a value per node or arc, or a matrix")
        return self.take(positions, self.axis)

    if not TYPE_CHECKING:  # which would then let any attribute pass

        def __getattr__(self, name: str) -> NoReturn:
            nearest = _nearest(name, [known for known in dir(type(self)) if not known.startswith("_")])
            advice = (
                f"did you mean {suggestion('.' + nearest)}?"
                if nearest
                else "docs/matrices.md lists what there is"
            )
            raise UnknownName(f"a {type(self).__name__.lower()} has no .{name}; {advice}")

    def __iter__(self) -> Iterator[Value]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<Value per {self.axis or 'system'} in {self.arithmetic.name}: {self.array.T.tolist()[:1]}>"

    def take(self, positions: Indices, axis: str) -> Value:
        """The items at some positions; a single number stands at each of them."""
        return Value(self.arithmetic, self.array.take(positions if self.axis else positions * 0, 0), axis)

    def renamed(self, axis: str) -> Value:
        """The same items, which reports then count under another name."""
        return Value(self.arithmetic, self.array, axis)

    def sums(self, groups: Groups, axis: str | None) -> Value:
        """One sum per group of items."""
        array = self.array if self.axis else self.array.repeat(groups.size, axis=0)
        return Value(self.arithmetic, self.arithmetic.sums(groups, array), axis)

    def sum(self) -> Value:
        """The sum over nodes or arcs."""
        return self.sums(Groups.whole(self.size), None)

    def prod(self) -> Value:
        """The product over nodes or arcs, and 1 if there are none."""
        if not self.size:
            return self.like(1)
        return Value(self.arithmetic, functools.reduce(self.arithmetic.multiply, self.array[:, np.newaxis]))

    def max(self) -> Value:
        """The largest over nodes or arcs, and 0 if there are none."""
        return Value(self.arithmetic, self.arithmetic.largest(self.array)) if self.size else self.like(0)

    def min(self) -> Value:
        """The smallest over nodes or arcs, and 0 if there are none."""
        return -(-self).max()

    def maximum(self, other: Value | Number) -> Value:
        """The larger, item by item."""
        return self._with(other, self.arithmetic.maximum)

    def over(self, other: Value) -> Value:
        """The quotient, where 0/0 counts as 0."""
        return self._with(other, self.arithmetic.divide_or_zero)

    def sqrt(self) -> Value:
        """The square root."""
        return type(self)(self.arithmetic, self.arithmetic.sqrt(self.array), self.axis)

    def where(self, condition: Condition, otherwise: Value | Number) -> Value:
        """This where the condition holds, ``otherwise`` where it fails, and a cover of both where open."""
        other = self.like(otherwise)
        axis = shared_axis(self, other, condition)
        chosen = self.arithmetic.choose(condition.certain, condition.possible, self.array, other.array)
        if not isinstance(axis, Shape):
            return Value(self.arithmetic, chosen, axis)
        from loopcheck.arithmetic.matrices import Matrix  # the condition alone may have given the shape

        return Matrix(self.arithmetic, chosen, axis)
