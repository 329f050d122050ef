"""Choosing among the named arrays of one file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from loopcheck.files.grid import Contents, Grid, Wanted
from loopcheck.files.refusal import Refusal, listed, quoted

_NAMES = {"A": ("A", "matrix"), "b": ("b", "rhs"), "d": ("d", "scaling")}
#: What programs call the indices of a sparse array, and the parts that go with them.
_INDICES = re.compile(r"coords|subs|ij|edge_index|\w*indices|indptr", re.I)
_OTHER_PARTS = re.compile(r"data|val(?:ue)?s?|(?:edge_)?(?:weights?|attr)|shape|size|dense_shape", re.I)


@dataclass(frozen=True)
class Variable:
    """An array whose shape is known. It is loaded only if it is chosen."""

    shape: tuple[int, ...]
    load: Callable[[], Contents]

    @classmethod
    def of(cls, shape: tuple[int, ...], load: Callable[..., Grid], *arguments: object) -> "Variable":
        """The array ``load(*arguments)``, which comes with no warnings."""
        return cls(shape, lambda: Contents(load(*arguments)))


def role_of(name: str) -> str | None:
    """The role A, b or d, if the name says so.

    >>> role_of("Problem.A"), role_of("RHS"), role_of("B")
    ('A', 'b', None)
    """
    word = name.rpartition(".")[2].strip()
    word = word.lower() if len(word) > 1 else word
    return next((role for role, names in _NAMES.items() if word in names), None)


def choose(variables: Mapping[str, Variable], wanted: Wanted, noun: str = "variable") -> Contents:
    """The array that is named for its role, or else the only one that fits. A matrix brings its ``b``."""
    if not variables:
        raise Refusal("it holds no array of numbers")
    name = _chosen_name(variables, wanted, noun)
    contents = _loaded(variables, name, noun)
    if wanted.length is not None:
        if name == "Problem.b" and contents.grid.shape[0] == wanted.length:
            contents.grid = _first_column(contents.grid, contents.warnings)
        return contents
    rivals = [
        other for other in variables if other != name and variables[other].shape == variables[name].shape
    ]
    if rivals and name != "Problem.A":
        contents.warnings.append(f"the {noun} {quoted(name)} was read, and not {listed(rivals)}")
    n = contents.grid.shape[0]
    if name == "Problem.A" and "Problem.b" in variables and variables["Problem.b"].shape[:1] == (n,):
        contents.b = _first_column(_loaded(variables, "Problem.b", noun).grid, contents.warnings)
    elif name == "A" and "b" in variables and Wanted(n).fits(variables["b"].shape):
        contents.b = _loaded(variables, "b", noun).grid
    return contents


def _chosen_name(variables: Mapping[str, Variable], wanted: Wanted, noun: str) -> str:
    if len(variables) == 1:
        return next(iter(variables))
    role = wanted.name
    names = [name for name in variables if role_of(name) == role]
    if len(names) > 1:
        names = [name for name in names if name in (role, f"Problem.{role}")] or names
    if not names:
        names = [
            name for name, variable in variables.items() if wanted.fits(variable.shape) and not role_of(name)
        ]
        if wanted.length is None:  # a scalar beside other arrays is a setting, not the matrix
            names = [name for name in names if variables[name].shape != (1, 1)]
        names = _without_sparse_parts(names, variables)
    check_only_one(names, wanted, noun)
    if names:
        return names[0]
    shapes = [f"{name} ({' × '.join(map(str, variable.shape))})" for name, variable in variables.items()]
    raise Refusal(f"no {noun} holds a {wanted.noun} to use as {role}; there are {listed(shapes)}")


def _without_sparse_parts(names: list[str], variables: Mapping[str, Variable]) -> list[str]:
    """A part of a sparse array can have the wanted shape by chance, as the indices of two entries do."""
    indices = [name for name in variables if _INDICES.fullmatch(name.rpartition(".")[2])]
    others = [
        name
        for name, variable in variables.items()
        if _OTHER_PARTS.fullmatch(name.rpartition(".")[2]) and sum(size > 1 for size in variable.shape) < 2
    ]
    if not (indices and others):
        return names
    if not (rest := [name for name in names if name not in indices + others]):
        raise Refusal(
            f"{listed(indices + others)} look like the parts of a sparse array; "
            "save it with scipy.sparse.save_npz, or as Matrix Market"
        )
    return rest


def check_only_one(names: list[str], wanted: Wanted, noun: str) -> None:
    """Refuse a file in which several variables or sheets would do."""
    if len(names) > 1:
        raise Refusal(
            f"more than one {noun} holds a {wanted.noun} ({listed(names)}); name the right one "
            f"{wanted.name}, or save it alone"
        )


def _loaded(variables: Mapping[str, Variable], name: str, noun: str) -> Contents:
    try:
        return variables[name].load()
    except Refusal as refusal:
        if not refusal.place.startswith(("line", noun)):
            refusal.place = f"{noun} {quoted(name)}" + (f", {refusal.place}" if refusal.place else "")
        raise


def _first_column(grid: Grid, warnings: list[str]) -> Grid:
    if grid.shape[1] > 1:
        warnings.append(f"it has {grid.shape[1]} right-hand sides, of which the first is taken")
    return grid.column(0)
