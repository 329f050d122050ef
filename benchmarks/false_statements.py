"""False statements of graded difficulty, written as any user's conjectures are.

Run them directly with ``loopcheck verify --claims-file benchmarks/false_statements.py``.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from loopcheck import Run, at_most, below, claim, equal
from loopcheck.arithmetic import Value
from loopcheck.claims import Comparison

Sides = Callable[[Run], tuple[Value, Value]]


def tightened(name: str, sides: Sides, percents: Sequence[str], assuming: Sequence[str] = ()) -> None:
    """Declare a true inequality with its right side cut by each of some percentages."""
    for percent in percents:

        @claim(f"{name}-less-{percent}%", assuming=assuming, expected="refuted")
        def cut(run: Run, share: Fraction = 1 - Fraction(percent) / 100) -> Iterator[Comparison]:
            """A true bound, tightened."""
            left, right = sides(run)
            yield at_most(left, right * share)


def theorem_1(k: int) -> Sides:
    """Both sides of (12) at one step."""
    return lambda run: (run.scaled_error(k), run.theorem1_bound(k))


GRADES = ("10", "1", "0.1")
tightened("theorem-1-step-1", theorem_1(1), GRADES)
tightened("theorem-1-step-8", theorem_1(8), GRADES)
tightened("theorem-1-step-8-symmetric", theorem_1(8), GRADES, ["symmetric"])
tightened(
    "corollary-1-step-2-symmetric",
    lambda run: (run.perron_error(2), run.rho**3 * run.perron_solution_norm),
    ["1"],
    ["generalised-dominant", "symmetric"],
)
tightened(
    "corollary-1-step-8-two-way",
    lambda run: (run.perron_error(8), run.rho**9 * run.perron_solution_norm),
    ["0.1"],
    ["generalised-dominant", "two-way"],
)
tightened("walk-gain-symmetric", lambda run: (run.rate, run.walk_gain), ["0.1"], ["symmetric"])


# A dropped assumption


@claim("theorem-1-for-any-scaling", assuming=["generalised-dominant"], expected="refuted")
def any_scaling(run: Run) -> Iterator[Comparison]:
    """(12) without weak dominance under the given D."""
    for k in run.steps:
        yield at_most(run.scaled_error(k), run.theorem1_bound(k), k=k)


@claim("messages-positive-without-dominance", assuming=["positive-diagonal"], expected="refuted")
def no_dominance(run: Run) -> Iterator[Comparison]:
    """The a-messages of step 8 are positive whenever the diagonal is."""
    yield below(0, run.a_message(8))


@claim("exact-with-loops", assuming=["strictly-dominant"], expected="refuted")
def with_loops(run: Run) -> Iterator[Comparison]:
    """x^(k) = x⋆ at the diameter, tree or not."""
    yield equal(run.error(run.graph.diameter), 0)


# A wrong index


def miswritten_gains(run: Run, k: int, ratio: Value, leak: Value) -> Value:
    """η^(k) of (14), with these in place of ϱ_i and of |a_ij| d_j (1 − ϱ_i ϱ_j)."""
    gains, feeding = run.gains(0), run.graph.sum_feeding
    for step in range(k):
        gains = ratio * feeding(run.weights(step) * gains).over(leak + feeding(run.weights(step)))
    return gains


def bound_from(run: Run, k: int, gains: Value) -> Value:
    """The right side of (12) for other gains."""
    weights, incoming = run.weights(k - 1), run.graph.sum_incoming
    return run.ratios * incoming(weights * gains).over(incoming(weights)) * run.solution_norm


@claim("gain-with-receivers-ratio", expected="refuted")
def receivers_ratio(run: Run) -> Iterator[Comparison]:
    """(12) with ϱ_j for ϱ_i in (14)."""
    gains = miswritten_gains(run, 3, run.at_receiver(run.ratios), run.graph.reversed(run.weight_floor))
    yield at_most(run.scaled_error(4), bound_from(run, 4, gains))


@claim("gain-with-transposed-entry", assuming=["two-way"], expected="refuted")
def transposed_entry(run: Run) -> Iterator[Comparison]:
    """(12) with |a_ji| d_i for |a_ij| d_j in (14)."""
    gains = miswritten_gains(run, 3, run.at_sender(run.ratios), run.weight_floor)
    yield at_most(run.scaled_error(4), bound_from(run, 4, gains))


@claim("message-with-transposed-entry", assuming=["two-way", "m-matrix"], expected="refuted")
def transposed_message(run: Run) -> Iterator[Comparison]:
    """The b-message of step 1, with a_vi for a_iv in (8), is the right one."""
    wrong = run.at_sender(run.b) - run.graph.sum_feeding(run.a_ij * run.b_message(0) / run.a_message(0))
    yield equal(wrong, run.b_message(1))


# A rate bound, weakened and still false


def weakened(name: str, factor: int, assuming: Sequence[str] = ()) -> None:
    """Declare λ∞ ≤ factor · λ⋆."""

    @claim(name, assuming=assuming, expected="refuted")
    def rate(run: Run) -> Iterator[Comparison]:
        """Theorem 2 over cycles, with room to spare."""
        yield at_most(run.rate, factor * run.cycle_gain)


weakened("rate-within-cycle-gain", 1)
weakened("rate-within-twice-cycle-gain", 2)
weakened("rate-within-twice-cycle-gain-symmetric", 2, ["symmetric", "strictly-dominant"])
weakened("rate-within-ten-cycle-gains", 10)


# False only in a corner


@claim("slow-and-tight-never-together", assuming=["symmetric", "strictly-dominant"], expected="refuted")
def slow_and_tight(run: Run) -> Iterator[Comparison]:
    """After 8 steps the error is below 70% of ‖x⋆‖, for symmetric dominant matrices."""
    yield at_most(run.error_norm(8), run.solution_norm * "0.7")


@claim("never-this-ratio-and-radius", expected="refuted")
def pinpoint(run: Run) -> Iterator[Comparison]:
    """No system has max ϱ = 3.7 and ρ = 0.41, to within a millionth."""
    yield at_most("1e-6", abs(run.max(run.ratios) - "3.7") + abs(run.rho - "0.41"))


@claim("error-never-grows-a-thousandfold", assuming=["strictly-dominant", "m-matrix"], expected="refuted")
def thousandfold(run: Run) -> Iterator[Comparison]:
    """From step 7 to step 8 the error grows by less than 1000, given a start of 1% of ‖x⋆‖ at step 1."""
    large = run.error_norm(1) >= run.solution_norm / 100
    yield at_most(run.error_norm(8), 1000 * run.error_norm(7), when=large)
