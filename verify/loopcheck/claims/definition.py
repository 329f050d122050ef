"""The ``@claim`` decorator."""

import contextlib
import dataclasses
import difflib
import inspect
import traceback
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from hypothesis_dominance.assumptions import normalised
from loopcheck.arithmetic import Number, Value, exact_constant
from loopcheck.claims.audit import BLIND, audit
from loopcheck.claims.behaviour import behaviour
from loopcheck.claims.comparisons import Comparison
from loopcheck.claims.ledger import Ledger, running
from loopcheck.claims.parameters import Parameter
from loopcheck.claims.reach import DeepReach, Reach, is_ours
from loopcheck.claims.run import HypothesisFails, Run
from loopcheck.claims.scope import Scope
from loopcheck.claims.watched_floats import watching
from loopcheck.errors import ClaimError, InputError, LoopcheckError, TooCostly, UnequalLengths
from loopcheck.solver.topology import Topology
from loopcheck.storage import short_hash
from loopcheck.text.words import first_paragraph

Function = Callable[..., Iterable[Comparison] | Comparison | None]
Expected = Literal["holds", "refuted"]

_WEAKLY_DOMINANT = ("weakly-dominant",)
_OWN_GRAPH = (
    "a variant has fewer edges than the system, so their values per arc do not match; "
    "compare each run's arc_matrix of them"
)
#: A module that has a list of this name collects in it the claims that it defines.
DEFINED = "__claims__"


@dataclass(frozen=True, eq=False)
class Claim:
    """A statement about all connected systems that meet some assumptions. ``claim`` explains the fields."""

    id: str
    function: Function
    assuming: tuple[str, ...]
    expected: Expected = "holds"
    statement: str = ""
    #: A fault found in the source, which makes every evaluation an error.
    fault: str | None = None
    given: Mapping[str, Parameter] = field(default_factory=dict)
    scope: Scope = field(default_factory=Scope)
    every_scaling: bool = False
    #: Whether weak dominance is assumed only because no class was named.
    weak_by_default: bool = False
    #: The parameters' values, which ``at`` sets.
    values: Mapping[str, Any] = field(default_factory=dict)
    factor: Fraction = Fraction(1)
    from_step: int = 0

    @property
    def summary(self) -> str:
        """The first paragraph of the statement, on one line."""
        return first_paragraph(self.statement)

    @property
    def outline(self) -> str:
        """A hash of the claim's terms and code. Runs with no "outline" have it for a fingerprint."""
        limits = self.scope.min_nodes, self.scope.max_nodes, self.scope.graphs
        parts = self.assuming, self.expected, sorted(self.given.items()), limits, Reach(self.function).text
        amended = (self.factor, self.from_step) if self.factor != 1 or self.from_step else ()
        return short_hash(*parts, *amended)

    @property
    def fingerprint(self) -> str:
        """A hash of what the claim computes: of the helpers and constants it reaches, and of its results.

        It ends in "?" if some of that could not be read. A collection's claim needs only its ``outline``.
        """
        if is_ours(self.function):
            return self.outline
        reach = DeepReach(self.function, self.given)
        results = None if reach.acts else behaviour(lambda at, run: self.at(at)(run), self.scope, self.given)
        return short_hash(self.outline, reach.text, results) + "?" * (reach.is_partial or results is None)

    def at(self, values: Mapping[str, Any] | None) -> "Claim":
        """The claim with its parameters set to ``values``.

        Each is a number, a list of them, or what a witness holds; for a batch, a float array with a column
        for each system.
        """
        return dataclasses.replace(self, values=values) if values else self

    def exact_values(self, graph: Topology) -> dict[str, tuple[Fraction, ...]]:
        """The parameters' values on ``graph``. A missing or bad one raises ValueError, which describes it."""
        found = {}
        for name, parameter in self.given.items():
            try:
                found[name] = parameter.read(self.values[name], graph)
            except (KeyError, TypeError, ValueError):
                raise ValueError(f"{name} {parameter}") from None
        return found

    def given_json(self, graph: Topology) -> dict[str, Any]:
        """The parameters' values on ``graph``, as a witness holds them."""
        return {
            name: self.given[name].to_json(found, graph) for name, found in self.exact_values(graph).items()
        }

    def __call__(self, run: Run) -> Iterator[Comparison]:
        """The claim's comparisons on a run. Each applies only where the hypotheses before it hold."""
        found, caller = audit(self.function), running.get()
        if fault := self.fault or found.fault:
            raise ClaimError(fault)
        ledger, items = Ledger(caller.hypothesis if caller else None), self._comparisons(run)
        while True:
            token = running.set(ledger)
            try:
                with watching(found.watched) if found.watched else contextlib.nullcontext():
                    item = next(items)
            except (StopIteration, HypothesisFails):
                return ledger.close()
            except UnequalLengths as error:
                raise TooCostly(_OWN_GRAPH) if ledger.lost_edges else error from None
            finally:
                running.reset(token)
            if not (item.site and ledger.yielded(item.site)) and ledger.hypothesis is not None:
                item = item.under(ledger.hypothesis)
            if not self.from_step or item.step is None or item.step >= self.from_step:
                if caller and item.site:
                    caller.made(item.site)
                yield item.times(self.factor)

    def _comparisons(self, run: Run) -> Iterator[Comparison]:
        for item in _items(self.function(run, **self._arguments(run))):
            if not isinstance(item, Comparison):
                raise ClaimError(
                    f"a claim must yield at_most(...), at_least(...), below(...) or equal(...), "
                    f"not a {type(item).__name__}"
                )
            yield item

    def _arguments(self, run: Run) -> dict[str, Any]:
        arrays = {name: values for name, values in self.values.items() if isinstance(values, np.ndarray)}
        if arrays.keys() != self.given.keys():
            try:
                arrays = {k: run.batch.arithmetic.array(v) for k, v in self.exact_values(run.graph).items()}
            except ValueError as error:
                raise ClaimError(f"the claim needs a value for its parameter: {error}") from None
        return {name: self.given[name].argument(Value(run.batch.arithmetic, a)) for name, a in arrays.items()}

    def explain(self, error: BaseException) -> str:
        """An ``error`` from this claim, with the file and line of the claim's own code."""
        code = getattr(inspect.unwrap(self.function), "__code__", None)
        if self.fault or audit(self.function).fault or code is None:
            return describe(error)
        return describe(error, code.co_filename, code.co_firstlineno)


def _items(produced: object) -> Iterator[object]:
    """All that a claim's function gave, including what a generator returns after its last yield."""
    if isinstance(produced, Generator):
        yield from _items((yield from produced))
    elif isinstance(produced, Iterator | list | tuple):
        yield from produced
    elif produced is not None:
        yield produced


def describe(error: BaseException, filename: str | None = None, line: int | None = None) -> str:
    """One line on an error, placed at the last line of ``filename`` that it passed through."""
    lines = [n for frame, n in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == filename]
    text = " ".join(str(error).split())
    if not isinstance(error, LoopcheckError):
        text = f"{type(error).__name__}: {text}".removesuffix(": ")
    line = lines[-1] if lines else line
    return text if filename is None else f"{filename}, line {line}: {text}" if line else f"{filename}: {text}"


def claim(
    id: str,
    *,
    assuming: Iterable[str] = _WEAKLY_DOMINANT,
    expected: Expected = "holds",
    given: Mapping[str, Parameter] | None = None,
    min_nodes: int | None = None,
    max_nodes: int | None = None,
    graphs: Any = None,
    every_scaling: bool = False,
    factor: Number = 1,
    from_step: int = 0,
) -> Callable[[Function], Claim]:
    """Declare a claim. The function takes a ``Run`` and yields comparisons; its docstring is the statement.

    ``id`` names it in commands and files, and ``expected`` is the verdict that is no surprise. ``assuming``
    names classes from ``hypothesis_dominance.ASSUMPTIONS``; weak dominance is added unless another class is
    named. ``given`` maps the function's other arguments to their ranges, such as ``between(0, 2)``.
    ``min_nodes``, ``max_nodes`` and ``graphs`` (a graph, a list or a strategy) limit the graphs that the
    statement is about. ``every_scaling`` says that it is about all D at once, so that ``check`` tries many.
    ``factor`` multiplies the greater side of each inequality, and ``from_step`` leaves out the comparisons
    whose label ``k`` or ``step`` is less. ``repair`` suggests values for both.
    """
    if not isinstance(id, str) or not id.strip():
        raise InputError('A claim needs an id, as in @claim("my-claim").')
    if expected not in ("holds", "refuted"):
        raise InputError(f'The claim {id!r} must be expected="holds" or "refuted", not {expected!r}.')
    named = [assuming] if isinstance(assuming, str) else list(assuming)
    try:
        assumptions = normalised(named)
    except ValueError as error:
        raise InputError(f"The claim {id!r} has an {error}.") from None
    by_default = assuming is _WEAKLY_DOMINANT or (
        "weakly-dominant" in assumptions and "weakly-dominant" not in named
    )
    try:
        scope = Scope(min_nodes, max_nodes, graphs)
    except ValueError as error:
        raise InputError(f"In the claim {id!r}, {error}.") from None
    if not isinstance(given or {}, Mapping) or not all(
        isinstance(p, Parameter) for p in (given or {}).values()
    ):
        raise InputError(f'The claim {id!r} must name its parameters as in given={{"omega": between(0, 2)}}.')
    parameters = dict(given or {})
    try:
        multiplier = exact_constant(factor)
    except ClaimError:
        multiplier = Fraction(0)
    if multiplier <= 0:
        raise InputError(f'The claim {id!r} needs a positive factor such as 2 or "4/3", not {factor!r}.')
    if type(from_step) is not int or from_step < 0:
        raise InputError(f"The claim {id!r} needs a whole from_step of at least 0, not {from_step!r}.")

    def decorate(function: Function) -> Claim:
        statement, fault = inspect.getdoc(function) or "", _mismatch(function, parameters)
        made = Claim(
            id,
            function,
            assumptions,
            expected,
            statement,
            fault,
            parameters,
            scope,
            every_scaling,
            by_default,
            factor=multiplier,
            from_step=from_step,
        )
        if audit.__wrapped__(function).doubt == BLIND:
            warnings.warn(f"The claim {id!r} {BLIND}.", stacklevel=2)
        frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
        if module := next((frame for frame in frames if frame.f_code.co_name == "<module>"), None):
            module.f_globals.get(DEFINED, []).append(made)
        return made

    return decorate


def _mismatch(function: Function, given: Mapping[str, Parameter]) -> str | None:
    """Why the function cannot be called with a run and the parameters, if it cannot."""
    if (code := getattr(inspect.unwrap(function), "__code__", None)) is None:
        return None
    signature, place = inspect.signature(function), f"{code.co_filename}, line {code.co_firstlineno}"
    for name in given:
        try:
            signature.bind_partial(None, **{name: None})
        except TypeError:
            close = difflib.get_close_matches(name, list(signature.parameters)[1:], 1)
            advice = f"did you mean {close[0]!r}?" if close else f"write def {code.co_name}(run, {name})"
            return f"{place}: given= names {name!r}, which the function does not take; {advice}"
    try:
        signature.bind(None, **given)
    except TypeError as error:
        return f"{place}: the function gets run and what given= names, and nothing else ({error})"
    return None
