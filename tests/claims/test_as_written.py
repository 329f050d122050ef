"""The claim that is tested is the one that its author wrote."""

import textwrap
import types

import numpy as np
import pytest

from loopcheck import System, at_least, at_most, below, certify, claim, equal, verify
from loopcheck.arithmetic import Exact, Floats
from loopcheck.claims import ClaimsFile, Run
from loopcheck.claims.catalogue import select
from loopcheck.errors import ClaimError, InputError
from specimens import PATH, TRIANGLE, conjecture, exactly

NEGATIVE = System.from_matrix([[-1, 1], [1, -2]])
HEADER = "from loopcheck import at_most, below, claim\n"
BOUND = '@claim("{}")\ndef bound(run):\n    {}\n    yield at_most(run.A[0, 0], {})\n'


def status(function, system=TRIANGLE, **options):
    return certify(conjecture(function, assuming="any-matrix", **options), system).status


def files(folder, **texts):
    for name, text in texts.items():
        path = folder / f"{name.replace('__', '/')}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HEADER + textwrap.dedent(text))
    return ClaimsFile.read(path)


@pytest.mark.parametrize(
    "top, inside, use",
    [
        ("from helpers import LIMIT", "pass", "LIMIT"),
        ("", "import helpers", "helpers.LIMIT"),
        ("from importlib import import_module", "pass", "import_module('helpers').LIMIT"),
        ("from middle import limit", "pass", "limit()"),
        ("import tools.inner", "pass", "tools.inner.LIMIT"),
        ("import importlib; found = importlib.import_module('helpers')", "pass", "found.LIMIT"),
    ],
)
def test_each_claims_file_gets_the_modules_beside_it(tmp_path, top, inside, use):
    middle = "def limit():\n    from helpers import LIMIT\n    return LIMIT"
    sources = [
        files(
            tmp_path / str(limit),
            helpers=f"LIMIT = {limit}",
            middle=middle,
            tools__inner=f"LIMIT = {limit}",
            mine=f"{top}\n{BOUND.format('bound', inside, use)}",
        )
        for limit in (8, 6)
    ]
    high, low = (source.claims()[0] for source in sources)
    assert [certify(made, TRIANGLE).status for made in (high, low, high)] == ["holds", "refuted", "holds"]
    assert high.fingerprint != low.fingerprint


def test_an_edit_of_a_module_beside_the_file_is_seen_at_once(tmp_path):
    source = files(
        tmp_path, helpers="LIMIT = 8", mine="import helpers\n" + BOUND.format("b", "", "helpers.LIMIT")
    )
    assert certify(source.claims()[0], TRIANGLE).status == "holds"
    files(tmp_path, helpers="LIMIT = 6")
    assert certify(source.claims()[0], TRIANGLE).status == "refuted"


def test_a_package_beside_the_file_is_read_afresh_through_its_relative_imports(tmp_path):
    mine = "import tools\n" + BOUND.format("b", "", "tools.limit()")
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools/__init__.py").write_text(
        "def limit():\n    from . import inner\n    return inner.LIMIT"
    )
    for limit, expected in ((8, "holds"), (6, "refuted")):
        source = files(tmp_path, tools__inner=f"LIMIT = {limit}", mine=mine)
        assert certify(source.claims()[0], TRIANGLE).status == expected


def test_a_file_does_not_get_the_modules_of_another_folder(tmp_path):
    text = "import helpers\n" + BOUND.format("bound", "", 1)
    files(tmp_path / "one", helpers="", mine=text).claims()
    with pytest.raises(InputError, match="No module named 'helpers'"):
        files(tmp_path / "two", mine=text).claims()


def test_a_file_has_the_claims_that_it_defines_or_binds(tmp_path):
    other = files(tmp_path, other="LIMIT = 8\n" + BOUND.format("theirs", "", "LIMIT"))
    own = BOUND.format("own", "", 1).replace("bound", "own")

    def ids(*sources):
        return [found.id for found in select(files=sources)]

    assert ids(files(tmp_path, a="from other import LIMIT\n" + own)) == ["own"]
    assert ids(files(tmp_path, b="import other\nclaim('again')(other.bound.function)")) == ["again"]
    assert ids(binding := files(tmp_path, c="from other import bound\n" + own)) == ["own", "theirs"]
    assert ids(other, binding) == ["theirs", "own"]


def test_a_form_feed_does_not_shift_the_quoted_line(tmp_path):
    text = "\f\n" + BOUND.format("c", "yield at_most(-run.diagonal, 1)", 1)
    assert certify(files(tmp_path, mine=text).claims()[0], TRIANGLE).violation["sides"] == [
        "run.A[0, 0]",
        "1",
    ]


@pytest.mark.parametrize(
    "mask", [[False, True, True], np.array([True, False, True]), [np.True_] * 3, [True, 2]]
)
def test_masks_pick_what_they_pick_in_numpy(mask):
    run, rows = Run.of(TRIANGLE, Exact()), np.array(TRIANGLE.matrix)
    assert exactly(run.diagonal[mask]) == list(rows.diagonal()[mask])
    assert exactly(run.A[mask][:, mask]) == list(rows[mask][:, mask].flat)
    assert exactly(run.A[0, mask]) == list(rows[0, mask])


@pytest.mark.parametrize("index", [[True, False], True, np.eye(3, dtype=bool)])
def test_a_mask_that_does_not_fit_is_refused(index):
    with pytest.raises(ClaimError, match="mask"):
        Run.of(TRIANGLE, Floats()).A[index]


def test_a_hypothesis_does_not_reach_back():
    def listed(run):
        checks = [below(0, run.A.trace)]
        run.assume(run.diagonal > 0)
        return [*checks, at_most(run.A[0, 0], run.A.trace)]

    def unclear(run):
        made = below(0, run.A.trace)
        run.assume(run.diagonal > 0)
        yield made

    assert (status(listed, NEGATIVE), status(listed)) == ("refuted", "holds")
    with pytest.raises(ClaimError, match=r"move run\.assume above it"):
        status(unclear, NEGATIVE)


def test_hypotheses_pass_into_a_called_claim_and_not_out_of_it():
    @claim("inner")
    def inner(run):
        yield below(0, run.A.trace)
        run.assume(run.diagonal < 0)

    def before(run):
        run.assume(run.variant(b=1).A.det < 0)
        yield from inner(run)

    def after(run):
        yield from inner(run)
        yield below(run.A.trace, 0)

    assert (status(before, NEGATIVE), status(after)) == ("vacuous", "refuted")


def steps(run):
    for k in (1, 2):
        yield at_most(k, 1, k=k)


def forgets(run):
    yield at_most(0, 1)
    at_most(1, 0)


def keeps(run):
    checks = [at_most(0, 1), at_most(1, 0)]
    return checks[0]


def never_starts(run):
    steps(run)
    yield at_most(0, 1)


def never_consumes(run):
    (at_most(k, 1) for k in (1, 2))
    yield at_most(0, 1)


@pytest.mark.parametrize("function", [forgets, keeps, never_starts, never_consumes])
def test_a_comparison_that_would_go_untested_is_an_error(function):
    with pytest.raises(ClaimError, match="write yield"):
        status(function)


def test_a_claim_may_choose_among_the_comparisons_of_a_helper():
    assert status(lambda run: (made for made in steps(run) if made.step == 1)) == "holds"
    assert status(lambda run: at_most(2, 1).times(3)) == "holds"


def test_a_variant_has_the_graph_of_its_own_matrix():
    def banded(run):
        return run.variant(A=run.A * run.matrix([[1, 1, 0], [1, 1, 1], [0, 1, 1]]))

    def complete(run):
        return at_least(run.variant(A=run.A.inverse).degree, run.n - 1)

    assert status(lambda run: equal(run.sum(banded(run).degree), 4)) == "holds"
    assert status(complete, System.from_matrix([[3, 3, -3], [3, 6, -3], [-3, -3, 6]])) == "refuted"
    assert status(complete, PATH) == "holds"
    assert status(lambda run: equal(run.variant(A=run.diag(run.diagonal)).error(1), 0)) == "holds"
    assert status(lambda run: equal(banded(run).a_ij, run.a_ij)) == "undecided"
    assert status(lambda run: equal(run.arc_matrix(run.a_ij)[0, 1], banded(run).a_ij[0])) == "holds"


def test_an_entry_that_may_be_zero_leaves_the_graph_undecided():
    def degree(run):
        zero = run.rate - run.rate  # which is only enclosed
        return at_least(run.variant(A=run.I + zero).degree, 1)

    assert status(degree) == "undecided"


@pytest.mark.filterwarnings("ignore:divide by zero")
@pytest.mark.parametrize("arithmetic", [Floats(), Exact()])
def test_a_variant_may_fall_apart(arithmetic):
    run = Run.of(PATH, arithmetic)
    lone, pairs = (
        run.variant(A=run.A * run.matrix(np.kron(np.eye(n), np.ones((4 // n,) * 2)))) for n in (4, 2)
    )
    assert (lone.graph.diameter, pairs.graph.diameter) == (0, 1)
    assert lone.walk_gain.array.item() == lone.literal_gain.array.item() == pairs.rate.array.item() == 0


def test_a_node_with_no_neighbour_takes_no_other_nodes_value():
    run = Run.of(TRIANGLE, Exact())
    apart = run.variant(A=run.matrix([[1, 0, 2], [0, 1, 0], [3, 0, 1]]))
    assert exactly(apart.graph.max_incoming(apart.a_ij)) == [3, 0, 2]


TABLE, SETTINGS = {"slack": [1e-20]}, types.SimpleNamespace(slack=1e-20)


def loosened(bound, slack):
    return bound * (1 + slack)


def by_default(run, eps=1e-20):
    yield below(run.A.trace, (1 + eps) * run.A.trace)


def in_place(run):
    factor = 1.0
    for slack in TABLE["slack"]:
        factor += slack
    yield at_most(factor * run.A.trace, run.A.trace)


def by_argument(run):
    yield below(run.A.trace, loosened(run.A.trace, SETTINGS.slack))


def at_run_time(run):
    yield from (below((1 - 10.0**-k) * run.A.trace, run.A.trace) for k in (3, 20))


def in_an_array(run):
    yield below(run.A.trace, (np.ones(2) + np.array([0.5, 1e-20]))[1] * run.A.trace)


def in_a_sum(run):
    yield below(run.A.trace, sum(part for part in (1, *TABLE["slack"])) * run.sum(run.diagonal))


@pytest.mark.parametrize("function", [by_default, in_place, by_argument, at_run_time, in_an_array, in_a_sum])
def test_a_constant_that_python_rounds_on_its_way_is_an_error(function):
    code = function.__code__, loosened.__code__
    with pytest.raises(ClaimError, match=r"Python rounds .* run\.number"):
        status(function)
    assert (function.__code__, loosened.__code__) == code


def test_a_tiny_constant_that_arrives_whole_counts():
    def exact(run, eps=1e-20):
        yield at_most(loosened(run.A.trace, run.number(eps)), loosened(run.A.trace, 0.5 - 0.5))

    assert status(exact) == "refuted"


def test_a_constant_that_was_rounded_before_the_claim_ran_refutes_nothing(tmp_path):
    text = """
        FACTORS = [1 + slack for slack in (0.5, 1e-20)]
        @claim("c")
        def c(run):
            yield below(run.A.trace, FACTORS[1] * run.A.trace)
    """
    outcome = certify(files(tmp_path, mine=text).claims()[0], TRIANGLE)
    assert outcome.status == "undecided" and "1e-20" in outcome.reason


@pytest.mark.parametrize(
    "root",
    [lambda run: run.A**0.5, lambda run: np.sqrt(run.A), lambda run: run.A.sqrtm, lambda run: run.sqrtm],
)
def test_advice_on_roots_says_that_they_go_entry_by_entry(root):
    with pytest.raises(ClaimError, match="entry by entry"):
        root(Run.of(TRIANGLE, Floats()))


@pytest.mark.slow
def test_the_search_refutes_a_claim_on_the_graph_of_an_inverse():
    made = conjecture(
        lambda run: at_least(run.variant(A=run.A.inverse).degree, run.n - 1),
        assuming="positive-definite",
        max_nodes=3,
    )
    assert verify(made, seed=1, cases=300).claims[0].verdict == "refuted"
