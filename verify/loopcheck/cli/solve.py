"""``loopcheck solve``: Algorithm 1 on a user's matrix."""

import math
import sys
from decimal import ROUND_CEILING, Context
from typing import Annotated, Any

import numpy as np
import typer

from loopcheck.arithmetic.environment import ALTERED_FLOATS, floats_are_standard
from loopcheck.cli.options import Json
from loopcheck.errors import InputError
from loopcheck.files import MatrixFile, read_matrix, read_vector
from loopcheck.files.output import checked_output, vector_suffix, vector_text, write_vector
from loopcheck.solver.sparse import DEFAULT_TOLERANCE, SolveResult, solve
from loopcheck.solver.sparse.inputs import Floats
from loopcheck.storage import to_json
from loopcheck.text.progress import ProgressLine

_SHOWN = 12  # entries of x in the summary


def command(
    matrix: Annotated[
        str, typer.Argument(metavar="MATRIX", help="The matrix file, or - for standard input.")
    ],
    rhs: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="The right-hand side b. Default: the one in MATRIX, or else b_i = i."
        ),
    ] = None,
    tol: Annotated[
        float, typer.Option(metavar="T", help="Stop once |b - Ax| / |b| is at most T, in the 2-norm.")
    ] = DEFAULT_TOLERANCE,
    max_iter: Annotated[
        int | None, typer.Option(metavar="K", min=1, help="Stop after K steps. Default: max(100000, 10n).")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write x as .npy, .npz, .mtx, .mat or .json, by the name, or else one value a line; "
            "- for standard output.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Solve Ax = b by message passing, with a proved error bound.

    Exits with 0 if it converged, 3 if it did not, and 2 for bad input.
    """
    if not 0 <= tol < math.inf:
        raise InputError(f"--tol must be a finite number, at least 0, but is {tol}.")
    if matrix == rhs == "-":
        raise InputError("MATRIX and --rhs cannot both come from standard input.")
    if output == "-" and as_json:
        raise InputError("-o - and --json cannot share standard output; give -o a file name.")
    target = None if output is None or output == "-" else checked_output(output, [matrix, rhs])
    suffix = vector_suffix(output or "")

    file = read_matrix(matrix)
    _remark(*file.warnings)
    b, origin = _right_side(file, rhs)
    try:
        with ProgressLine() as line:

            def progress(step: int, residual: float) -> None:
                line.show(f"step {step}: residual {residual:.2e}, aiming at {tol:g} ({line.seconds:.0f} s)")

            result = solve(file.floats(), b, rtol=tol, maxiter=max_iter, progress=progress)
    except InputError as error:
        raise InputError(str(error) if file.name in str(error) else f"{file.name}: {error}") from error

    usable = result.status in ("converged", "not-converged")
    if not usable and output is not None:
        _remark(f"Nothing was written to {output}, as the run gave no usable x.")
    elif target is not None:
        write_vector(target, result.x, suffix)
    elif output == "-":
        sys.stdout.writelines(vector_text(result.x))

    if as_json:
        if file.b is None and rhs is None:
            _remark(f"Without --rhs, {origin}.")
        sys.stdout.write(to_json(_document(result, origin)))
    else:
        lines = _summary(result, origin) + (_solution(result.x, output) if usable else [])
        print(*lines, sep="\n", file=sys.stderr if output == "-" else sys.stdout)
    raise typer.Exit(0 if result.converged else 3)


def _right_side(file: MatrixFile, rhs: str | None) -> tuple[Floats, str]:
    if rhs is not None:
        vector = read_vector(rhs, file.n)
        _remark(*vector.warnings)
        return vector.floats(), f"b is from {vector.name}"
    if file.b is not None:
        return file.b.floats(), f"b is the one in {file.name}"
    return np.arange(1.0, file.n + 1), "b_i = i, as in the paper"


def _remark(*remarks: str) -> None:
    for remark in remarks:
        print(f"loopcheck: {remark}", file=sys.stderr)


def _document(result: SolveResult, origin: str) -> dict[str, Any]:
    document: dict[str, Any] = {
        "status": result.status,
        "iterations": result.iterations,
        "residual": result.residual,
        "error_bound": result.error_bound,
        "rate": result.rate,
        "message": result.message,
        "rhs": origin,
    }
    if zero := result.breakdown:
        neighbour = None if zero.neighbour is None else zero.neighbour + 1
        document["breakdown"] = {"node": zero.node + 1, "step": zero.step, "neighbour": neighbour}
    return document


def _summary(result: SolveResult, origin: str) -> list[str]:
    if result.error_bound is None:
        cause = "A was not shown to be generalised dominant" if floats_are_standard() else ALTERED_FLOATS
        bound = f"none: {cause}"
    else:
        rounded_up = Context(prec=3, rounding=ROUND_CEILING).create_decimal_from_float(result.error_bound)
        bound = f"{rounded_up:.2e}, proved for every entry of x"
    steps = "1 step" if result.iterations == 1 else f"{result.iterations} steps"
    return [
        f"{result.status} after {steps}. {result.message}",
        f"system       n = {len(result.x)}; {origin}",
        f"residual     {result.residual:.2e}, relative to b",
        f"error bound  {bound}",
    ]


def _solution(x: Floats, output: str | None) -> list[str]:
    if output is not None:
        return [] if output == "-" else [f"x            written to {output}"]
    lines = [f"{f'x_{i}':13}{value!r}" for i, value in enumerate(x[:_SHOWN].tolist(), 1)]
    return lines if len(x) <= _SHOWN else [*lines, f"... and {len(x) - _SHOWN} more; -o FILE writes them all"]
