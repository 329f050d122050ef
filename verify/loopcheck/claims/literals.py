"""Finds float constants that Python rounds before loopcheck can see them, such as ``1 - 1e-20``."""

import ast
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from hypothesis_dominance.rationals import rational
from loopcheck.arithmetic import exact_constant
from loopcheck.errors import ClaimError

_OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def rounded_literal(source: str, top_level: bool = False) -> tuple[int, str] | None:
    """The line and a message for the first constant that would pass for a number other than the one typed.

    With ``top_level``, decorated functions are left out, since each claim checks its own.

    >>> rounded_literal("x = 0.1 * y") is None, rounded_literal("x = 1 - 1e-20")[0]
    (True, 1)
    """
    body = [
        part for part in ast.parse(source).body if not (top_level and getattr(part, "decorator_list", None))
    ]
    for node in (node for part in body for node in ast.walk(part)):
        try:
            folded = _fold(node, source)
            if folded is None or exact_constant(folded[0]) == folded[1]:
                continue
        except (ArithmeticError, ClaimError, ValueError):
            continue  # such a constant is refused where it is used
        text = ast.get_source_segment(source, node)
        advice = "write it exactly, as text in run.number(...)"
        return getattr(node, "lineno", 1), f"Python rounds {text} to the float {folded[0]}; {advice}"
    return None


def _fold(node: ast.AST, source: str) -> tuple[Any, Fraction] | None:
    """A constant expression's value as Python computes it, and as it was meant."""
    match node:
        case ast.Constant(value=float() as value):
            return value, rational(Decimal(ast.get_source_segment(source, node) or value))
        case ast.Constant(value=int() as value):
            return value, Fraction(value)
        case ast.UnaryOp(op=ast.USub()) if inner := _fold(node.operand, source):
            return -inner[0], -inner[1]
        case ast.BinOp() if type(node.op) in _OPERATIONS:
            left, right = _fold(node.left, source), _fold(node.right, source)
            if left is None or right is None:
                return None
            if isinstance(node.op, ast.Pow) and (right[1].denominator != 1 or abs(right[1]) > 2000):
                return None
            operation = _OPERATIONS[type(node.op)]
            return operation(left[0], right[0]), operation(left[1], right[1])
    return None
