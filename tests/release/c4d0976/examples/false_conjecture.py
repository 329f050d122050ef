"""A conjecture that falls. Run: loopcheck verify --claims-file examples/false_conjecture.py"""

from loopcheck import at_most, claim


@claim("error-halves", assuming=["strictly-dominant", "symmetric"])
def error_halves(run):
    """The scaled error at least halves at every step."""
    for k in run.steps[1:]:
        yield at_most(run.error_norm(k), run.error_norm(k - 1) / 2, k=k)
