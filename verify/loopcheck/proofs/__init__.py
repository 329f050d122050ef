"""Machine-checked steps of the paper's proofs: identities by sympy, inequalities by z3.

Each step is a statement about one node or edge, with sums over neighbours as unknowns, so it covers every
degree. The inductions that chain the steps are not machine-checked.
"""

from loopcheck.proofs.catalogue import GAPS, REQUIRED_STEPS, proved_claims, supported_claims
from loopcheck.proofs.results import ProofResult
from loopcheck.proofs.runner import DEFAULT_TIMEOUT, prove_all

__all__ = [
    "DEFAULT_TIMEOUT",
    "GAPS",
    "REQUIRED_STEPS",
    "ProofResult",
    "prove_all",
    "proved_claims",
    "supported_claims",
]
