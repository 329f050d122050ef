"""A conjecture that survives. Run: loopcheck verify --claims-file examples/true_conjecture.py --cases 300"""

from loopcheck import at_most, claim


@claim("first-step-helps")
def first_step_helps(run):
    """After one step, the error is at most max ϱ_i ϱ_j times the size of the solution."""
    yield at_most(run.error_norm(1), run.max(run.edge_products) * run.solution_norm)
