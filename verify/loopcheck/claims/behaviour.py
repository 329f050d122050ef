"""What a claim computes on a few fixed systems. That shows edits which its objects hide."""

import contextlib
import hashlib
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from multiprocessing.connection import wait

import numpy as np

from hypothesis_dominance.graph import Graph
from hypothesis_dominance.system import System
from loopcheck.arithmetic.rigorous import RationalBalls
from loopcheck.claims.comparisons import Comparison
from loopcheck.claims.parameters import Parameter
from loopcheck.claims.run import Run
from loopcheck.claims.scope import Scope
from loopcheck.solver.batch import Batch
from loopcheck.text.numbers import decimal
from loopcheck.theory.facts import Facts

Compare = Callable[[Mapping[str, object], Run], Iterable[Comparison]]
PATIENCE = 5.0  #: seconds for all the probes of a claim
#: So few digits count that the width of an enclosure, which may differ between machines, does not.
DIGITS = 8
_ARITHMETIC = RationalBalls(2**10, 192)


class _Probe(Run):
    _proves = False  # so the code after a hypothesis runs, whether or not that is met


def behaviour(compare: Compare, scope: Scope, given: Mapping[str, Parameter]) -> str | None:
    """A hash of what a claim will ``compare`` on the probes, or None if it hangs or ends the process."""
    found = _observations(compare, scope, given)
    return _apart(lambda: hashlib.sha256(ascii(sorted(found)).encode()).hexdigest())


def _systems(scope: Scope) -> Iterator[System]:
    """Two for each graph: a symmetric M-matrix, and one with mixed signs. Both are diagonally dominant."""
    least = max(2, scope.min_nodes or 2)
    sizes = filter(scope.allows_size, range(least, least + 3))
    loops = (Graph(n, [(i, i + 1) for i in range(n - 1)] + [(0, 2)] * (n > 2)) for n in sizes)
    for graph in (scope.graphs or tuple(loops))[:3]:
        for signs in ((-1, -1), (1, -2)):
            entries = {(i, i): Fraction(3 * graph.n + i) for i in range(graph.n)}
            for i, j in graph.edges:
                entries[i, j], entries[j, i] = (sign * Fraction(2 + i + j, 3 + j) for sign in signs)
            yield System.from_solution(graph.n, entries, [(-1) ** i * (i + 2) for i in range(graph.n)])


def _observations(compare: Compare, scope: Scope, given: Mapping[str, Parameter]) -> Iterator[str]:
    for index, system in enumerate(_systems(scope)):
        run = _Probe(Batch.of(system, _ARITHMETIC), facts=Facts(system))
        values = {
            name: p.rounded(p.floats(np.cos(np.arange(p.size(run.graph))[:, None] + place)), 3)
            for place, (name, p) in enumerate(sorted(given.items()), index)
        }
        try:
            for made in compare(values, run):
                sides = [list(map(_digits, run.number(side).array.flat)) for side in (made.left, made.right)]
                yield ascii((index, made.relation, sides, made.when is None or made.when.possible.tolist()))
        except Exception as error:  # the claim's code need not cope with these systems
            yield ascii((index, type(error).__name__))


def _digits(number: object) -> str:
    if (ends := _ARITHMETIC.bounds(number)) is None or ends[0] <= 0 <= ends[1]:
        return "0" if ends else "undefined"
    low, high = (
        decimal(end * (1 + Fraction(1, 7 * 10**DIGITS)), DIGITS) for end in ends
    )  # off round numbers
    return str(low) if low == high else "wide"


def _apart(work: Callable[[], str]) -> str | None:
    """Do some ``work`` in a copy of this process; where there can be none, in a thread."""
    if sys.platform != "linux":
        results: queue.Queue[str] = queue.Queue()
        threading.Thread(target=lambda: results.put(work()), daemon=True).start()
        with contextlib.suppress(queue.Empty):
            return results.get(timeout=PATIENCE)
        return None
    source, sink = os.pipe()
    if (child := os.fork()) == 0:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(int(PATIENCE) + 1)  # in case the parent dies
            sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
            os.write(sink, work().encode())
        finally:
            os._exit(0)
    try:
        os.close(sink)
        return os.read(source, 64).decode() or None if wait([source], PATIENCE) else None
    finally:
        os.close(source)
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
