"""Finds float constants that Python rounds before loopcheck can see them, such as ``1 - 1e-20``."""

import ast
import contextlib
import inspect
import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from hypothesis_dominance.rationals import rational
from loopcheck.arithmetic import exact_constant
from loopcheck.errors import ClaimError

Folded = tuple[Any, Fraction]
UNUSABLE = (ArithmeticError, ClaimError, ValueError)
_OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


class Rounding(NamedTuple):
    """An expression that Python turns into the float ``value``. ``name`` is what a module assigns it to."""

    line: int
    message: str
    value: float
    name: str | None


def roundings(source: str, outer: Mapping[str, object], inside_claims: bool = False) -> Iterator[Rounding]:
    """The constants that would pass for a number other than the one typed.

    Claims check their own code, so it is left out unless ``inside_claims``. A name counts as a constant if
    the source binds it just once, or if ``outer`` gives it and the source does not.

    >>> list(roundings("x = 0.1 * y", {})), next(roundings("x = 1 - 1e-20", {})).value
    ([], 1.0)
    """
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if (
            isinstance(node, ast.FunctionDef)
            and not inside_claims
            and any(map(_is_claim, node.decorator_list))
        ):
            node.body = []
    nodes = list(ast.walk(tree))
    names = _constants(nodes, source, outer)
    owners = {part.value: ast.unparse(part.targets[0]) for part in tree.body if isinstance(part, ast.Assign)}
    for node in nodes:
        try:
            folded = None if isinstance(node, ast.Name) else _fold(node, source, names)
            if folded is None or exact_constant(folded[0]) == folded[1]:
                continue
        except UNUSABLE:
            continue  # such a constant is refused where it is used
        text = ast.get_source_segment(source, node)
        message = (
            f"Python rounds {text} to the float {folded[0]}; write it exactly, as text in run.number(...)"
        )
        name = owners.get(node, "") if isinstance(node, ast.expr) else ""
        yield Rounding(getattr(node, "lineno", 1), message, folded[0], name if name.isidentifier() else None)


def _is_claim(decorator: ast.expr) -> bool:
    return isinstance(decorator, ast.Call) and ast.unparse(decorator.func).endswith("claim")


def _constants(nodes: list[ast.AST], source: str, outer: Mapping[str, object]) -> dict[str, Folded]:
    bound = Counter(node.arg for node in nodes if isinstance(node, ast.arg))
    bound.update(node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
    names: dict[str, Folded] = {}
    outer = {
        **outer,
        **{
            ast.unparse(node): inspect.getattr_static(outer[node.value.id], node.attr, None)
            for node in nodes
            if isinstance(node, ast.Attribute)
            and isinstance(node.value, ast.Name)
            and node.value.id in outer.keys() - bound
        },
    }
    for name, value in outer.items():
        if name not in bound and isinstance(value, int | float):
            with contextlib.suppress(*UNUSABLE):
                names[name] = value, exact_constant(value)
    for node in nodes:
        match node:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=ast.expr() as given)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as given)
            ) if bound[name] == 1:
                with contextlib.suppress(*UNUSABLE):
                    if folded := _fold(given, source, names):
                        names[name] = folded
    return names


def _fold(node: ast.AST, source: str, names: Mapping[str, Folded]) -> Folded | None:
    """A constant expression's value as Python computes it, and as it was meant."""
    match node:
        case ast.Constant(value=float() as value):
            return value, rational(Decimal(ast.get_source_segment(source, node) or value))
        case ast.Constant(value=int() as value):
            return value, Fraction(value)
        case ast.Name(ctx=ast.Load()):
            return names.get(node.id)
        case ast.Attribute(value=ast.Name(id=owner), attr=name, ctx=ast.Load()):
            return names.get(f"{owner}.{name}")
        case ast.UnaryOp(op=ast.USub()) if inner := _fold(node.operand, source, names):
            return -inner[0], -inner[1]
        case ast.BinOp() if type(node.op) in _OPERATIONS:
            left, right = _fold(node.left, source, names), _fold(node.right, source, names)
            if left is None or right is None:
                return None
            if isinstance(node.op, ast.Pow) and (right[1].denominator != 1 or abs(right[1]) > 2000):
                return None
            operation = _OPERATIONS[type(node.op)]
            return operation(left[0], right[0]), operation(left[1], right[1])
    return None
