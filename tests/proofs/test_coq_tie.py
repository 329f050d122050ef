"""The Coq development speaks of the same algorithm, bounds and witnesses as the Python code.

Each comparison is a goal about the terms of Definitions.v, in any real field. The lemmas of Rationals.v turn
it into a computation, and Coq's kernel accepts or refuses it.
"""

import itertools
import json
import random
import re
import shutil
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from importlib import resources
from pathlib import Path

import pytest

from loopcheck import Run, System
from loopcheck.arithmetic import Exact, Value
from loopcheck.arithmetic.radicals import as_fraction
from loopcheck.proofs.kernel import statements

pytestmark = pytest.mark.slow

STEPS = 3
SEEDS = range(6)
KNOWN = resources.files("loopcheck.claims") / "paper" / "known"
WITNESSES = sorted(file.name.removesuffix(".json") for file in KNOWN.iterdir() if file.name.endswith(".json"))

PRELUDE = """
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Rationals Checks.
Close Scope Q_scope.

Lemma on_nodes R n (u : 'I_n -> _) (f : nat -> Q) values :
  (forall i : 'I_n, u i = embed R (f i)) ->
  all (fun i => Qeq_bool (f i) (nth 0%Q values i)) (nodes n) ->
  forall i, u i = real_vector R n values i.
Proof. by move=> uE /all_nodesP same i; rewrite uE vectorE; apply/embed_same/same. Qed.

Lemma on_arcs R n rows (M : 'I_n -> 'I_n -> _) f values :
  denotes f M -> all_arcs n rows (fun i j => Qeq_bool (f i j) (entry values i j)) ->
  forall i j, edge (real_matrix R n rows) i j -> M i j = real_matrix R n values i j.
Proof. by move=> ME /(@all_arcsP R) same i j /same ij; rewrite ME matrixE; apply: embed_same. Qed.

Ltac decide_it := vm_compute; first [reflexivity | fail 1 "the values differ"].
"""

#: For each term of Definitions.v: its arguments, the same quantity in Python, and its first step.
ON_ARCS = {
    "a_message": ("A", "a_message", 0),
    "b_message": ("A b", "b_message", 0),
    "weight": ("A d", "weights", 0),
    "gain": ("A d", "gains", 0),
    "sharp_gain": ("A d", "sharp_gains", 0),
}
ON_NODES = {
    "a_node": ("A", "a_node", 1),
    "b_node": ("A b", "b_node", 1),
    "estimate": ("A b", "estimate", 1),
    "bound": ("A d", "theorem1_factor", 1),
}


def seeded_system(seed: int) -> System:
    """A weakly dominant loop with chords. Row 0 is weak, and the last row has nothing off its diagonal."""
    rng = random.Random(seed)
    n = 4 + seed % 2

    def number() -> Fraction:
        return Fraction(rng.choice([-3, -2, -1, 1, 2, 3]), rng.randint(1, 3))

    loop = [(i, (i + 1) % (n - 1)) for i in range(n - 1)]
    others = [arc for arc in itertools.permutations(range(n - 1), 2) if arc != (1, 0) and rng.random() < 0.6]
    A = [[Fraction(0)] * n for _ in range(n)]
    for i, j in [*loop, (2, 1), *others, (rng.randrange(n - 1), n - 1)]:
        A[i][j] = number()
    d = [Fraction(scale, 2) for scale in rng.sample(range(1, 7), n)]
    ratios = [Fraction(3, 2), *(Fraction(rng.randint(1, 3), 5) for _ in range(n - 1))]
    for i, row in enumerate(A):
        row[i] = (sum(abs(a) * d_j for a, d_j in zip(row, d, strict=True)) or 1) / (ratios[i] * d[i])
    return System.from_matrix(A, [number() for _ in range(n)], d)


def fractions(value: Value) -> list[Fraction]:
    return [as_fraction(x) for x in value.array[:, 0]]


def literal(value: Fraction | Iterable) -> str:
    """A number, a vector or a matrix, in Coq's binary fractions."""
    if isinstance(value, Fraction):
        return f"({value.numerator} # {value.denominator})%Q"
    return f"[:: {'; '.join(map(literal, value))}]"


@dataclass(frozen=True)
class Goal:
    """That ``term`` has these ``values``: on the ``arcs`` if there are any, and else on the nodes."""

    term: str
    lemma: str
    values: list[Fraction]
    arcs: tuple[tuple[int, int], ...] = ()

    def in_coq(self, n: int) -> str:
        if not self.arcs:
            statement = f"forall i, {self.term} i = real_vector R {n} {literal(self.values)} i"
            proof = f"apply: (@on_nodes R {n} _ _ _ ({self.lemma}))"
        else:
            known = dict(zip(self.arcs, self.values, strict=True))
            table = [[known.get((i, j), Fraction(0)) for j in range(n)] for i in range(n)]
            statement = f"forall i j, edge A i j -> {self.term} i j = real_matrix R {n} {literal(table)} i j"
            proof = f"apply: (@on_arcs R {n} rows _ _ _ ({self.lemma}))"
        return f"Goal {statement}. Proof. {proof}; decide_it. Qed."


def goals(system: System) -> dict[str, Goal]:
    """All that Python computes on ``system``, by the term that should equal it."""
    run = Run.of(system, Exact(), STEPS)

    def goal(name: str, arguments: str, k: int | str, value: Value) -> Goal:
        lists = " ".join({"A": "rows", "b": "bs", "d": "ds"}[letter] for letter in arguments.split())
        arcs = tuple(run.graph.arcs) if name in ON_ARCS else ()
        return Goal(f"{name} {arguments} {k}".strip(), f"@{name}E R _ {lists} {k}", fractions(value), arcs)

    found = [goal("ratio", "A d", "", run.ratios)]
    for name, (arguments, method, first) in (ON_ARCS | ON_NODES).items():
        found += [goal(name, arguments, k, getattr(run, method)(k)) for k in range(first, STEPS + 1)]
    found += [goal("sharp_bound", "A d", k, run.sharp_bound(k) / run.solution_norm) for k in run.steps]
    return {each.term: each for each in found}


def script(system: System, wanted: Iterable[Goal]) -> str:
    """The goals, after the hypotheses of Theorem 1 and the norm that turns a factor into the bound (12)."""
    n, norm = system.n, fractions(Run.of(system, Exact()).solution_norm)[0]
    return "\n".join(
        [
            PRELUDE,
            "Section Tie. Variable R : realFieldType.",
            f"Definition rows := {literal(system.matrix)}.",
            f"Definition bs := {literal(system.b)}. Definition ds := {literal(system.d)}.",
            f"Notation A := (real_matrix R {n} rows).",
            f"Notation b := (real_vector R {n} bs). Notation d := (real_vector R {n} ds).",
            f"Notation x := (real_vector R {n} {literal(system.solution)}).",
            "Goal weakly_dominant A d. Proof. apply: check_weakly_dominant; decide_it. Qed.",
            "Goal solves A b x. Proof. apply: check_solves; decide_it. Qed.",
            f"Goal scaled_norm d x = embed R {literal(norm)}.",
            "Proof. rewrite scaled_normE; apply: embed_same; decide_it. Qed.",
            *(each.in_coq(n) for each in wanted),
            "End Tie.\n",
        ]
    )


def refusal(library: Path, source: Path) -> str | None:
    """Coq's error on compiling ``source``, or None if it accepts the file."""
    command = ["coqc", "-w", "-all", "-Q", str(library), "Loopcheck", source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True, text=True, timeout=300)
    return f"exit {done.returncode}: {done.stderr}" if done.returncode else None


@pytest.fixture
def coq_refusal(coq_build, tmp_path):
    def check(text: str) -> str | None:
        source = tmp_path / "Tie.v"
        source.write_text(text, encoding="ascii")
        return refusal(coq_build, source)

    return check


@pytest.mark.parametrize("seed", SEEDS)
def test_the_seeded_systems_have_the_awkward_features(seed):
    system = seeded_system(seed)
    assert len(system.edges) >= system.n
    assert system.entry(0, 1) != 0 == system.entry(1, 0)
    assert system.ratios[0] > 1 and system.ratios[-1] == 0
    assert len(set(system.d)) == system.n
    assert any(system.entry(i, j) * system.entry(j, i) for i, j in system.edges)


@pytest.mark.parametrize("seed", SEEDS)
def test_coq_computes_our_iterates_weights_gains_and_bounds(coq_refusal, seed):
    system = seeded_system(seed)
    assert coq_refusal(script(system, goals(system).values())) is None


@pytest.mark.parametrize("term", ["estimate A b 3", "weight A d 2", "gain A d 3", "bound A d 2"])
def test_one_value_that_is_slightly_off_is_refused(coq_refusal, term):
    system = seeded_system(0)
    right = goals(system)[term]
    wrong = replace(right, values=[*right.values[:-1], right.values[-1] + Fraction(1, 10**40)])
    text = script(system, [right, wrong])
    error = coq_refusal(text) or ""
    assert "the values differ" in error
    assert f"line {text.splitlines().index(wrong.in_coq(system.n)) + 1}," in error


def witness(claim: str) -> System:
    return System.from_json(json.loads((KNOWN / f"{claim}.json").read_text(encoding="utf-8"))["system"])


def witness_script(coq_build: Path, claim: str, system: System) -> str:
    """That each of A, b, x and d which the refutation of ``claim`` names is that of ``system``."""
    theorem = f"{claim.replace('-', '_')}_false"
    names = re.findall(r"let ([Abxd]) :=", statements(coq_build)[theorem])
    assert "A" in names
    assert "d" in names or set(system.d) == {1}
    values = {"A": system.matrix, "b": system.b, "x": system.solution, "d": system.d}
    return "\n".join(
        [
            PRELUDE,
            "From Loopcheck Require Import Statements.",
            f"Goal forall R : rcfType, ltac:(let T := type of ({theorem} R) in exact T).",
            f"intros R {' '.join(names)}.",
            *(
                f"assert ({name} = real_{'matrix' if name == 'A' else 'vector'} R {system.n} "
                f'{literal(values[name])}) by first [reflexivity | fail 1 "the values differ"].'
                for name in names
            ),
            "Abort.\n",
        ]
    )


def test_the_refutations_are_those_with_a_known_witness(coq_build):
    refuted = re.findall(r"^Theorem (\w+)_false ", (coq_build / "Statements.v").read_text(), re.MULTILINE)
    assert sorted(name.replace("_", "-") for name in refuted) == WITNESSES


@pytest.mark.parametrize("claim", WITNESSES)
def test_each_refutation_uses_the_witness_of_the_errata(coq_build, coq_refusal, claim):
    assert coq_refusal(witness_script(coq_build, claim, witness(claim))) is None


def test_another_witness_is_refused(coq_build, coq_refusal):
    other = witness("remark-2-inclusion").with_scaling([1, 4])
    assert "the values differ" in (coq_refusal(witness_script(coq_build, "remark-2-inclusion", other)) or "")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        pytest.param("a_node_from i := A i i - ", "a_node_from i := A i i + ", id="(4)"),
        pytest.param("b_node_from i := b i - ", "b_node_from i := b i + ", id="(5)"),
        pytest.param("estimate_from i := b_node_from", "estimate_from i := - b_node_from", id="(6)"),
        pytest.param("next_a i j := a_node_from i + ", "next_a i j := a_node_from i - ", id="(7)"),
        pytest.param("next_b i j := b_node_from i + ", "next_b i j := b_node_from i - ", id="(8)"),
    ],
)
def test_a_wrong_sign_in_algorithm_1_breaks_the_build(coq_build, tmp_path, right, wrong):
    names = (resources.files("loopcheck.proofs") / "coq" / "_CoqProject").read_text().splitlines()[1:]
    definitions, *proofs = (Path(shutil.copy(coq_build / name, tmp_path)) for name in names)
    text = definitions.read_text()
    assert text.count(right) == 1
    definitions.write_text(text.replace(right, wrong))
    assert refusal(tmp_path, definitions) is None
    error = next(filter(None, (refusal(tmp_path, source) for source in proofs)), "")
    assert re.search(r"(Messages|ErrorBound)\.v\", line \d+", error)
