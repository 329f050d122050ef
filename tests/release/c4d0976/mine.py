from shares import HALF

from loopcheck import at_most, below, between, claim


@claim("error-halves", assuming=["strictly-dominant", "symmetric"], expected="refuted")
def error_halves(run):
    """The scaled error at least halves at every step."""
    for k in run.steps[1:]:
        yield at_most(run.error_norm(k), HALF.of(run.error_norm(k - 1)), k=k)


@claim("products-below-one")
def products_below_one(run):
    """No edge has a product of ratios above 1."""
    yield at_most(run.edge_products, 1)


@claim("relaxed-jacobi", assuming=["positive-definite"], given={"w": between(0, 1)}, expected="refuted")
def relaxed_jacobi(run, w):
    """Jacobi's iteration converges with every weight below 1."""
    yield below((run.I - w * run.diag(1 / run.diagonal) @ run.A).spectral_radius, 1)
