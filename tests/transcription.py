"""The paper's formulas, copied out with dicts and loops: the reference for every arithmetic of the package.

It shares no code with the package. ``A`` is a list of rows; ``b``, ``d`` and ``x`` are lists. Their entries
are Fractions, or Python floats. Nodes count from 0, and a dict keyed (i, j) holds a quantity of the arc i→j.
"""

from typing import NamedTuple


class Step(NamedTuple):
    """Algorithm 1 after one iteration. At k = 0 there are only messages."""

    a_message: dict
    b_message: dict
    a: list | None = None
    b: list | None = None
    x: list | None = None


def neighbours(A):
    """N_i: the nodes j ≠ i with a_ij or a_ji non-zero."""
    nodes = range(len(A))
    return [[j for j in nodes if j != i and (A[i][j] != 0 or A[j][i] != 0)] for i in nodes]


def algorithm_1(A, b, steps):
    """The Steps k = 0 … steps, by equations (4) to (8)."""
    N, nodes = neighbours(A), range(len(A))
    a_old = {(i, j): A[i][i] for i in nodes for j in N[i]}
    b_old = {(i, j): b[i] for i in nodes for j in N[i]}
    history = [Step(a_old, b_old)]
    for _ in range(steps):
        a_new, b_new, a_node, b_node, x = {}, {}, [], [], []
        for i in nodes:
            a_i = A[i][i] - sum(A[v][i] * A[i][v] / a_old[v, i] for v in N[i])  # (4)
            b_i = b[i] - sum(A[i][v] * b_old[v, i] / a_old[v, i] for v in N[i])  # (5)
            a_node.append(a_i)
            b_node.append(b_i)
            x.append(b_i / a_i)  # (6)
            for j in N[i]:
                a_new[i, j] = a_i + A[j][i] * A[i][j] / a_old[j, i]  # (7)
                b_new[i, j] = b_i + A[i][j] * b_old[j, i] / a_old[j, i]  # (8)
        history.append(Step(a_new, b_new, a_node, b_node, x))
        a_old, b_old = a_new, b_new
    return history


def ratios(A, d):
    """ϱ, equation (9)."""
    nodes = range(len(A))
    return [sum(abs(A[i][j]) * d[j] for j in nodes if j != i) / (A[i][i] * d[i]) for i in nodes]


def weakly_dominant(A, d):
    """Definition 2."""
    if not all(A[i][i] > 0 for i in range(len(A))):
        return False
    r = ratios(A, d)
    return all(r[i] * r[j] < 1 for i, N_i in enumerate(neighbours(A)) for j in N_i)


def solve(A, b):
    """x⋆, by Gauss–Jordan elimination with the largest pivot in each column."""
    rows = [[*row, b_i] for row, b_i in zip(A, b, strict=True)]
    for i in range(len(rows)):
        best = max(range(i, len(rows)), key=lambda r: abs(rows[r][i]))
        rows[i], rows[best] = rows[best], rows[i]
        rows[i] = [value / rows[i][i] for value in rows[i]]
        for r, row in enumerate(rows):
            if r != i and row[i] != 0:
                rows[r] = [value - row[i] * pivot for value, pivot in zip(row, rows[i], strict=True)]
    return [row[-1] for row in rows]


def scaled_norm(x, d):
    """‖x‖_d."""
    return max(abs(x_v) / d_v for x_v, d_v in zip(x, d, strict=True))


def over(numerator, denominator):
    """The quotient, where 0/0 counts as 0."""
    return numerator if numerator == 0 else numerator / denominator


def weights(A, d, history):
    """Λ^(ℓ) for each Step of a history, equation (13)."""
    r = ratios(A, d)
    return [
        {
            (i, j): abs(A[j][i]) * d[i] - A[j][i] * A[i][j] * d[j] * r[j] / a
            for (i, j), a in step.a_message.items()
        }
        for step in history
    ]


def gains(A, d, Lambda, sharp=False):
    """η^(ℓ) for each Λ^(ℓ), equation (14). ``sharp`` starts from the smaller value that makes (12) tight."""
    N, r = neighbours(A), ratios(A, d)
    leak = {(i, j): abs(A[i][j]) * d[j] * (1 - r[i] * r[j]) for i, j in Lambda[0]}
    eta = [{(i, j): r[i] for i, j in leak}]
    if sharp:
        for i, j in leak:
            rest = sum(abs(A[i][v]) * d[v] for v in N[i] if v != j)
            eta[0][i, j] = r[i] * over(rest, leak[i, j] + rest)
    for L in Lambda[:-1]:
        new = {}
        for i, j in leak:
            above = sum(L[v, i] * eta[-1][v, i] for v in N[i] if v != j)
            below = leak[i, j] + sum(L[v, i] for v in N[i] if v != j)
            new[i, j] = r[i] * over(above, below)
        eta.append(new)
    return eta


def theorem_1(A, b, d, steps, solution=None, sharp=False):
    """For k = 1 … steps, the pair (left sides, right sides) of (12), each a list over the nodes."""
    N, r, nodes = neighbours(A), ratios(A, d), range(len(A))
    solution = solve(A, b) if solution is None else solution
    norm, history = scaled_norm(solution, d), algorithm_1(A, b, steps)
    Lambda = weights(A, d, history[:-1])
    sides = []
    for step, L, eta in zip(history[1:], Lambda, gains(A, d, Lambda, sharp), strict=True):
        left = [abs(step.x[i] - solution[i]) / d[i] for i in nodes]
        means = [over(sum(L[v, i] * eta[v, i] for v in N[i]), sum(L[v, i] for v in N[i])) for i in nodes]
        sides.append((left, [r[i] * means[i] * norm for i in nodes]))
    return sides


def theorem_1_holds(A, b, d, steps, solution=None):
    """Whether (12) is true at every node and at the steps 1 … steps."""
    sides = theorem_1(A, b, d, steps, solution)
    return all(x <= y for left, right in sides for x, y in zip(left, right, strict=True))
