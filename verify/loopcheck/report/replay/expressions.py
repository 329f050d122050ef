"""A formula as Python over ``Fraction``. An irrational quantity is replaced by its bound on the safe side."""

import re
from collections import Counter
from collections.abc import Collection
from fractions import Fraction

from hypothesis_dominance.rationals import rational_text
from loopcheck.claims.terms import Formula, Term
from loopcheck.report.replay.data import UNFORMATTED, filled

_LOOKUPS = {"entry": "a", "b": "b", "d": "d", "solution": "solution", "ratio": "ratio"}
_CALLS = {"a_node": "a_message", "b_node": "b_message"}
_ENCLOSED = {
    "rho": "rho_range()[{end}]",
    "perron": "perron(rho_range()[{other}])[{place}]",
    "rate": "rate_{side}()",
    "cycle_gain": "cycle_gain({end})",
    "walk_gain": "walk_gain({end})",
    "literal_gain": "walk_gain({end}, may_turn=True)",
}
#: Each of these gives two fractions around a number of a matrix.
_SPECTRAL = ("spectral_radius", "eigenvalue", "real_part", "imaginary_part")
_OPERATORS = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "neg": "neg", "abs": "abs"}
_NEVER_NEGATIVE = {*_ENCLOSED, "abs", "sqrt", "d", "solution_norm", "error_norm", "spectral_radius"}
_ZERO = "Fraction(0)"
#: Code that is longer gets a name; a name or a lookup never does.
_LONG, _SHORT = 60, re.compile(r"\w+(\(\d*\))?(\[[\w, ]*\])?")


class Translation:
    """Python for the terms of one formula. ``lines`` name the parts that are shared or long.

    The quantities in ``unbounded`` have only 0 below them. Ratios are never negative under a ``positive``
    diagonal. If ``lazy``, a named part is a function, and so is computed only on the branch that needs it.
    """

    def __init__(self, formula: Formula, unbounded: Collection[str], positive: bool, lazy: bool) -> None:
        self.lines: list[str] = []
        self._unbounded, self._lazy = unbounded, lazy
        self._never_negative = _NEVER_NEGATIVE | ({"ratio"} if positive else set())
        self._written: dict[tuple[Term, bool | None], str] = {}
        self._ranges: dict[Term, str] = {}
        self._uses: Counter[Term] = Counter()
        self._exact: dict[Term, bool] = {}
        self._signed: dict[Term, bool] = {}
        for term in (formula.left, formula.right, formula.when):
            self._survey(term)

    def _survey(self, term: Term) -> None:
        self._uses[term] += 1
        if self._uses[term] > 1:
            return
        for operand in term.operands:
            self._survey(operand)
        self._exact[term] = term.name not in (
            *_ENCLOSED,
            *_SPECTRAL,
            "sqrt",
            "limit",
            "stays_positive",
        ) and all(map(self.is_exact, term.operands))
        kept = term.name in ("+", "*", "/", "over", "max") and not any(map(self._signed.get, term.operands))
        plus = (term.name == "number" and term.value >= 0) or _is_square(term)
        self._signed[term] = not (kept or plus or term.name in self._never_negative)

    def is_exact(self, term: Term) -> bool:
        """Whether the term is computed as it is, with no bounds."""
        return self._exact[term]

    def bound(self, term: Term, above: bool) -> str:
        """A number above or below the term. For a condition: whether it is possible, or certain."""
        key = term, above and not self.is_exact(term)
        if key not in self._written:
            code = self._operation(*key) if term.operands else self._quantity(*key)
            shared = bool(term.operands) and self._uses[term] > 1 and not _SHORT.fullmatch(code)
            self._written[key] = self._named(code) if shared or len(code) > _LONG else code
        return self._written[key]

    def _named(self, code: str) -> str:
        name = f"t{len(self.lines) + 1}"
        self.lines.append(
            f"{name} = cache(lambda: {bare(code).removesuffix(UNFORMATTED)})"
            if self._lazy
            else f"{name} = {bare(code)}"
        )
        return f"{name}()" if self._lazy else name

    def _whole(self, term: Term) -> str:
        """A matrix, or a number within one; what is irrational there is a ``Range``."""
        if term.kind != "n":
            return self._call(term)
        if self.is_exact(term):
            return bare(self.bound(term, False))
        if term not in self._ranges:
            if term.name in _SPECTRAL:
                code = f"Range(*{self._call(term)})"
            else:
                code = f"Range({bare(self.bound(term, False))}, {bare(self.bound(term, True))})"
            # A product is known for a square only if both factors are one object.
            self._ranges[term] = self._named(code) if self._uses[term] > 1 else code
        return self._ranges[term]

    def _call(self, term: Term) -> str:
        """A call of the library on matrices, which is made once for both ends of its result."""
        if (term, None) in self._written:
            return self._written[term, None]
        if term.kind == "v":
            self._written[term, None] = self._named(f"Variant({self._options(term)})")
            return self._written[term, None]
        name, place, operands = term.name, list(map(str, term.place)), list(map(self._whole, term.operands))
        if name in ("A", "given table"):
            return name if name == "A" else f"given[{term.label!a}]"
        if name == "matrix":
            width = term.place[0]
            rows = [f"[{', '.join(operands[i : i + width])}]" for i in range(0, len(operands), width)]
            code = filled(operands, "column(", ")") if width == 1 else filled(rows, "[", "]")
            code = self._named(code) if "\n" in code else code
        elif name.startswith("variant "):
            code = f"{operands[0]}.{_CALLS.get(name.split()[1], name.split()[1])}({', '.join(place)})"
        elif name.startswith("each "):
            code = f"each({_OPERATORS[name.removeprefix('each ')]}, {', '.join(operands)})"
        elif name in _SPECTRAL:
            symmetric = ", symmetric=True" * (name == "eigenvalue")
            matrix = operands[0] if self.is_exact(term.operands[0]) else f"*blurred({operands[0]}{symmetric})"
            code = f"{name}({', '.join([*place, matrix])})"
        else:
            code = f"{'entry' if name == 'at' else name}({', '.join(operands + place)})"
        shared = term.kind == "m" and self._uses[term] > 1 and name != "identity"
        costly = name in _SPECTRAL or (term.kind == "n" and not self.is_exact(term))
        self._written[term, None] = (
            self._named(code)
            if (shared or costly or len(code) > _LONG) and not _SHORT.fullmatch(code)
            else code
        )
        return self._written[term, None]

    def _options(self, variant: Term) -> str:
        if variant.name == "variant":
            return self._whole(variant.operands[0])
        earlier, *value = variant.operands
        edges = list(zip(variant.place[::2], variant.place[1::2], strict=False))
        return f"{self._options(earlier)}, {variant.name}={self._whole(value[0]) if value else edges or True}"

    def _of_matrix(self, term: Term, above: bool) -> str:
        end, matrix = "ABOVE" if above else "BELOW", term.operands[0]
        if term.name == "at" and matrix.name == "A":
            return f"a[{term.place[0]}, {term.place[1]}]"
        if self.is_exact(term) or term.kind == "c":
            return self._call(term)
        if term.name == "largest":
            return f"largest({self._whole(matrix)}, {end})"
        return f"{self._call(term)}[{end}]" if term.name in _SPECTRAL else f"ends({self._call(term)})[{end}]"

    def _quantity(self, term: Term, above: bool) -> str:
        name, place = term.name, ", ".join(map(str, term.place))
        if name == "number":
            return constant(term.value)
        if name == "given":
            return f"given[{term.label!a}]"
        if name in self._unbounded and not above:
            return _ZERO
        if name in _ENCLOSED:
            end, other = ("ABOVE", "BELOW") if above else ("BELOW", "ABOVE")
            return _ENCLOSED[name].format(end=end, other=other, side=end.lower(), place=place)
        if name in _LOOKUPS:
            return f"{_LOOKUPS[name]}[{place}]"
        plain = {"true": "True", "false": "False", "solution_norm": name}
        return plain.get(name) or f"{_CALLS.get(name, name)}({place})"

    def _operation(self, term: Term, above: bool) -> str:
        name, x, y = term.name, term.operands[0], term.operands[-1]

        def same(operand: Term) -> str:
            return self.bound(operand, above)

        def other(operand: Term) -> str:
            return self.bound(operand, not above)

        if x.kind in "mv":
            return self._of_matrix(term, above)
        match name:
            case "+" if _ZERO in (same(x), same(y)):
                return same(y) if same(x) == _ZERO else same(x)
            case "+" | "and" | "or":
                return f"({same(x)} {name} {same(y)})"
            case "-":
                return f"({same(x)} - {other(y)})"
            case "<" | "<=":
                return f"({other(x)} {name} {same(y)})"
            case "neg":
                return f"(-{other(x)})"
            case "not":
                return f"(not {other(x)})"
            case "max":
                return f"max({bare(same(x))}, {bare(same(y))})"
            case "sqrt":
                ends = dict.fromkeys([same(x), self.bound(x, False)] if self._signed[x] else [same(x)])
                return f"square_root({', '.join(map(bare, ends))})[{'ABOVE' if above else 'BELOW'}]"
            case "*" if x is y and self._signed[x] and not self.is_exact(x):
                return f"(max({bare(same(x))}, -{other(x)}, Fraction(0)) ** 2)"
            case "abs" if self.is_exact(x):
                return f"abs({bare(same(x))})"
            case "abs":
                return f"max({bare(same(x))}, -{other(x)}, Fraction(0))"
            case "if":
                then, otherwise = same(term.operands[1]), same(y)
                if self.is_exact(x):
                    return f"({then} if {same(x)} else {otherwise})"
                certain, possible = self.bound(x, False), self.bound(x, True)
                either = f"{'max' if above else 'min'}({then}, {otherwise})"
                return f"({then} if {certain} else {either} if {possible} else {otherwise})"
        if self.is_exact(term) or not (self._signed[x] or self._signed[y]):
            first, second = same(x), same(y) if name == "*" else other(y)
            return f"over({bare(first)}, {bare(second)})" if name == "over" else f"({first} {name} {second})"
        firsts, seconds = ([self.bound(operand, side) for side in (False, True)] for operand in (x, y))
        if name != "*":
            seconds = [f"reciprocal({p}, {q})" for p, q in (seconds, seconds[::-1])]
        corners = dict.fromkeys(f"{p} * {q}" for p in firsts for q in seconds)
        return f"{'max' if above else 'min'}([{', '.join(corners)}])"


def _is_square(term: Term) -> bool:
    return term.name == "*" and term.operands[0] is term.operands[1]


def constant(value: Fraction) -> str:
    """A rational as Python."""
    text = rational_text(value)
    return f"Fraction({text})" if value.denominator == 1 else f'Fraction("{text}")'


def bare(code: str) -> str:
    """An expression from ``bound``, without the parentheses around it."""
    return code[1:-1] if code.startswith("(") else code
