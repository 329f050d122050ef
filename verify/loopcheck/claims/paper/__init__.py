"""The results of arXiv:2004.06327, one to a file, each beside its corrected forms."""

from loopcheck.claims.collection import Collection, Note
from loopcheck.claims.comparisons import at_most
from loopcheck.solver.gallery import example_1, example_2

_RESULTS = (
    "algorithm_1", "remark_1", "remark_2", "lemma_1", "lemma_2", "lemma_3", "lemma_4", "theorem_1",
    "path_sum", "corollary_1", "theorem_2", "corollary_2", "remark_4",
)  # fmt: skip
_OTHER_READING = "This reads simple loops as cycles; theorem-2-literal has Definition 3 word for word"
_NO_BETTER_WALK = "theorem-2-corrected", lambda run: at_most(run.walk_gain, run.cycle_gain)
_RATE, _CYCLE, _WALK = r"\lambda_\infty", r"\lambda_\star", r"\lambda_{\mathrm{NB}}"
_NOTES = {
    "algorithm-1-trees": Note("Exact on a tree, once $k$ reaches its diameter"),
    "remark-1": Note(r"Generalised dominant if and only if $\rho < 1$"),
    "remark-2-inclusion": Note("Dominant implies $D$-scaled dominant"),
    "lemma-1": Note(r"(10), and $a_{i \to j} > 0$", "divisions"),
    "lemma-2": Note("The unwrapped tree gives the same estimate"),
    "lemma-3": Note("Invariance under $D^{-1} A D$"),
    "lemma-4": Note("Weakly dominant implies generalised dominant"),
    "theorem-1": Note("The bound (12), with $0/0 = 0$", "divisions"),
    "theorem-1-positivity": Note(r"$\Lambda > 0$"),
    "theorem-1-positivity-corrected": Note(r"$\Lambda \ge 0$, with a floor", "claim-theorem-1-positivity"),
    "eta-monotone": Note(r"$\eta$ decreases"),
    "theorem-1-sharp": Note("(12) from the smaller start", "sharper"),
    "path-sum": Note(r"(24), with $w(p) \ge 0$"),
    "corollary-1": Note(r"(21), for irreducible $\bar{R}$", "claim-corollary-1-reducible"),
    "corollary-1-reducible": Note("(21) as printed", vacuous="nothing to compare: reducible, and ρ is not 0"),
    "corollary-1-corrected": Note(r"(21) for any $\bar{R} u \le t u$", "claim-corollary-1-reducible"),
    "theorem-2": Note(
        rf"${_RATE} \le {_CYCLE}$, over cycles", caveat=_OTHER_READING, follows=_NO_BETTER_WALK
    ),
    "theorem-2-literal": Note(rf"${_RATE} \le {_CYCLE}$, word for word", "claim-theorem-2"),
    "theorem-2-corrected": Note(rf"${_RATE} \le {_WALK} < 1$", "claim-theorem-2"),
    "loop-gain-below-one": Note(f"${_CYCLE} < 1$, in both readings"),
    "corollary-2": Note(
        rf"${_RATE} \le {_CYCLE}$ at every $D$", caveat=_OTHER_READING, follows=_NO_BETTER_WALK
    ),
    "corollary-2-corrected": Note(rf"${_RATE} \le \inf_D {_WALK} \le \rho$", "claim-corollary-2"),
    "remark-4": Note(
        r"The step count from $\rho$, for irreducible $\bar{R}$",
        vacuous="ρ^(k+1) reaches no tested accuracy within --steps",
    ),
}

_ABOUT = """
Z. Zhang, Q. Cai and M. Fu, *Convergence Rate of a Message-passing Algorithm for Solving Linear Systems*,
[arXiv:2004.06327](https://arxiv.org/abs/2004.06327). These findings concern that preprint; a journal version
may differ. They were found by software, and the paper's authors have not reviewed them.
"""
_EXAMPLES = {"Example 1": example_1, "Example 2": example_2}

COLLECTION = Collection(__name__, _RESULTS, _NOTES, _EXAMPLES, "Errata for arXiv:2004.06327", _ABOUT)
