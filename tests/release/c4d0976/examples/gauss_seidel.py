"""A guess about two classic iterations. Run: loopcheck verify --claims-file examples/gauss_seidel.py"""

from loopcheck import below, claim


@claim("gauss-seidel", assuming=["positive-diagonal"])
def gauss_seidel(run):
    """Gauss-Seidel converges whenever Jacobi does."""
    D = run.diag(run.A.diagonal)
    run.assume((run.I - D.inverse @ run.A).spectral_radius < 1)
    yield below((run.I - (D + run.A.lower).inverse @ run.A).spectral_radius, 1)
