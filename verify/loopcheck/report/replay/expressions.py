"""A formula as Python over ``Fraction``. An irrational quantity is replaced by its bound on the safe side."""

from collections import Counter
from collections.abc import Collection
from fractions import Fraction

from hypothesis_dominance.rationals import rational_text
from loopcheck.claims.terms import Formula, Term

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
_NEVER_NEGATIVE = {*_ENCLOSED, "abs", "sqrt", "d", "ratio", "solution_norm", "error_norm"}
_LONG = 60


class Translation:
    """Python for the terms of one formula. ``lines`` name the parts that are shared or long.

    ``renamed`` gives other names for lookups, and the quantities in ``unbounded`` have only 0 below them.
    """

    def __init__(self, formula: Formula, renamed: dict[str, str], unbounded: Collection[str]) -> None:
        self.lines: list[str] = []
        self._lookups, self._unbounded = _LOOKUPS | renamed, unbounded
        self._written: dict[tuple[Term, bool], str] = {}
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
        self._exact[term] = term.name not in (*_ENCLOSED, "sqrt") and all(map(self.is_exact, term.operands))
        kept = term.name in ("+", "*", "/", "over", "max") and not any(map(self._signed.get, term.operands))
        constant = term.name == "number" and term.value >= 0
        self._signed[term] = not (kept or constant or term.name in _NEVER_NEGATIVE)

    def is_exact(self, term: Term) -> bool:
        """Whether the term is computed as it is, with no bounds."""
        return self._exact[term]

    def bound(self, term: Term, above: bool) -> str:
        """A number above or below the term. For a condition: whether it is possible, or certain."""
        key = term, above and not self.is_exact(term)
        if key not in self._written:
            code = self._operation(*key) if term.operands else self._quantity(*key)
            if len(code) > _LONG or (term.operands and self._uses[term] > 1):
                self.lines.append(f"t{len(self.lines) + 1} = {bare(code)}")
                code = f"t{len(self.lines)}"
            self._written[key] = code
        return self._written[key]

    def _quantity(self, term: Term, above: bool) -> str:
        name, place = term.name, ", ".join(map(str, term.place))
        if name == "number":
            return _constant(term.value)
        if name in self._unbounded and not above:
            return _constant(Fraction(0))
        if name in _ENCLOSED:
            end, other = ("ABOVE", "BELOW") if above else ("BELOW", "ABOVE")
            return _ENCLOSED[name].format(end=end, other=other, side=end.lower(), place=place)
        if name in self._lookups:
            return f"{self._lookups[name]}[{place}]"
        plain = {"true": "True", "false": "False", "solution_norm": name}
        return plain.get(name) or f"{_CALLS.get(name, name)}({place})"

    def _operation(self, term: Term, above: bool) -> str:
        name, x, y = term.name, term.operands[0], term.operands[-1]

        def same(operand: Term) -> str:
            return self.bound(operand, above)

        def other(operand: Term) -> str:
            return self.bound(operand, not above)

        match name:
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
                return f"root({bare(same(x))}, 2)[{'ABOVE' if above else 'BELOW'}]"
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
            seconds = [f"inverse({p}, {q})" for p, q in (seconds, seconds[::-1])]
        corners = dict.fromkeys(f"{p} * {q}" for p in firsts for q in seconds)
        return f"{'max' if above else 'min'}([{', '.join(corners)}])"


def _constant(value: Fraction) -> str:
    text = rational_text(value)
    return f"Fraction({text})" if value.denominator == 1 else f'Fraction("{text}")'


def bare(code: str) -> str:
    """An expression from ``bound``, without the parentheses around it."""
    return code[1:-1] if code.startswith("(") else code
