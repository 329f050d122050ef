"""Machine-checked proofs of the paper's claims: whole ones in Coq, and single steps in sympy and z3.

Each step is a statement about one node or edge, with sums over neighbours as unknowns, so it covers every
degree. The steps need no Coq, and leave out the inductions that chain them.
"""

from loopcheck.proofs.catalogue import GAPS, REQUIRED_STEPS, proved_claims, supported_claims
from loopcheck.proofs.kernel import KernelResult, check_kernel
from loopcheck.proofs.results import ProofResult
from loopcheck.proofs.runner import DEFAULT_TIMEOUT, prove_all

__all__ = [
    "DEFAULT_TIMEOUT",
    "GAPS",
    "REQUIRED_STEPS",
    "KernelResult",
    "ProofResult",
    "check_kernel",
    "prove_all",
    "proved_claims",
    "supported_claims",
]
