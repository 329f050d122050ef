"""Float estimates of the spectral quantities and gains, for whole batches. They only guide the search."""

import functools
import itertools
import math

import numpy as np

from loopcheck.arithmetic.base import Array, Indices, Mask
from loopcheck.errors import TooCostly
from loopcheck.solver.batch import Batch
from loopcheck.solver.topology import Topology
from loopcheck.theory.gains import cycles
from loopcheck.theory.spectral.shares import couplings_of, limit_of_shares

MAX_SIZE = 256
_NEVER = -1e7  # the logarithm of 0, kept finite so that differences of it are numbers
_CACHE_ENTRIES = 40_000  # of the matrices that are squared together
_RHO_SQUARINGS = 28
_RATE_POWER = 2**15  # the least power whose traces estimate λ∞
_FIT = 1e-5  # how closely traces must fit one or two eigenvalues
_SETTLED = 1e-10  # a relative change in the a-messages that no longer matters to λ∞


def _dense(size: int, rows: Indices, columns: Indices, entries: Array) -> Array:
    if size > MAX_SIZE:
        raise TooCostly(f"floats screen matrices of up to {MAX_SIZE} rows, and this one has {size}")
    matrices = np.zeros((entries.shape[1], size, size))
    matrices[:, rows, columns] = entries.T
    return matrices


def spectral_radii(size: int, rows: Indices, columns: Indices, entries: Array) -> tuple[Array, Array]:
    """The radii and Perron vectors of non-negative matrices that share a pattern.

    With σ ≥ ρ and P a high power of σI + M, tr(MP) / tr(P) is a mean of M's eigenvalues that weighs ρ most.
    Unlike power iteration it does not oscillate on periodic matrices, and it errs low, so that a climb finds
    no artefact to chase.
    """
    radii, vectors = np.empty(entries.shape[1]), np.empty((size, entries.shape[1]))
    chunk, diagonal = max(1, _CACHE_ENTRIES // size**2), np.arange(size)
    for start in range(0, len(radii), chunk):
        part = slice(start, start + chunk)
        power = matrices = _dense(size, rows, columns, entries[:, part])
        for _ in range(4):
            power = power @ power
        shift = power.reshape(len(power), -1).sum(axis=1) ** (1 / 16)
        power = matrices / np.where(shift > 0, 2 * shift, 1)[:, None, None]
        power[:, diagonal, diagonal] = 0.5
        for done in range(1, _RHO_SQUARINGS + 1):
            power = power @ power
            if done >= 8 and done % 4 == 0:
                power /= np.einsum("bii->b", power)[:, None, None]
        radii[part] = np.einsum("be,eb->b", power[:, columns, rows], entries[:, part]) / np.einsum(
            "bii->b", power
        )
        vectors[:, part] = np.einsum("bij->ib", power)
    return radii, vectors


def _iteration_entries(batch: Batch) -> Array:
    graph = batch.topology
    return abs(batch.a_ij * graph.at_receiver(batch.d) / graph.at_sender(batch.diagonal * batch.d)).array


def rho_and_vector(batch: Batch) -> tuple[Array, Array]:
    """ρ and u."""
    graph = batch.topology
    entries = _iteration_entries(batch)
    radii, vectors = spectral_radii(graph.n, graph.senders, graph.receivers, entries)
    return radii[None], vectors / vectors.max(axis=0) * batch.d.array


@functools.lru_cache(maxsize=256)
def _core_pattern(graph: Topology) -> tuple[Indices, Indices]:
    local = np.full(len(graph.arcs), -1)
    local[graph.core_arcs] = np.arange(len(graph.core_arcs))
    rows, columns = local[graph.feeders.owners], local[graph.feeders.flat]
    kept = (rows >= 0) & (columns >= 0)
    return rows[kept], columns[kept]


def rate(batch: Batch) -> Array:
    """λ∞ for almost every x⋆: the radius of the error's matrix B at the limit of the a-messages, or NaN."""
    graph, core = batch.topology, batch.topology.core_arcs
    shares = limit_of_shares(graph, couplings_of(batch).array, _SETTLED)[0]
    radii = np.zeros(max(shares.shape[1], batch.d.array.shape[1]))  # a variant's A may be a constant
    if len(core):
        gains = batch.a_ji * graph.at_sender(batch.d) / graph.at_receiver(batch.diagonal * batch.d)
        rows, columns = _core_pattern(graph)
        entries = (gains.array / shares)[core][columns]
        # The period of a block of B divides the length of some cycle, and an even power undoes a sign.
        power = 2 * math.lcm(*range(1, len(np.unique(graph.senders[core])) + 1))
        power <<= max(0, _RATE_POWER.bit_length() - power.bit_length())
        settled, chunk = (
            np.flatnonzero(np.isfinite(entries).all(axis=0)),
            max(1, _CACHE_ENTRIES // len(core) ** 2),
        )
        for part in (settled[start : start + chunk] for start in range(0, len(settled), chunk)):
            radii[part] = _radii_by_power(_dense(len(core), rows, columns, entries[:, part]), power)
    return np.where(np.isfinite(shares).all(axis=0), radii, np.nan)[None]


def _radii_by_power(matrices: Array, exponent: int) -> Array:
    """ρ(M) from the power M^N, where N is a multiple of M's period. Powers are scaled to stay in range."""

    def scaled(power: Array) -> Array:
        sizes = np.sqrt(np.einsum("bij,bij->b", power, power)) + np.finfo(float).tiny
        power *= 1 / sizes[:, None, None]
        return np.asarray(np.log(sizes))

    first, power, reached = scaled(matrices), matrices, 1
    logs = first.copy()  # power = (M / e^logs)^reached
    for done, bit in enumerate(bin(exponent)[3:], 1):
        power, reached = power @ power, 2 * reached
        if bit == "1":
            power, reached = power @ matrices, reached + 1
            logs += (first - logs) / float(reached)
        if done % 2 == 0:
            logs += scaled(power) / float(reached)
    return np.asarray(np.exp(logs + np.log(_radii_by_traces(power)) / float(exponent)))


@np.errstate(all="ignore")  # a fit that divides by 0 is not the one that is used
def _radii_by_traces(power: Array) -> Array:
    """The radius of a high power P, from t_k = tr P^k.

    As a rule only one or two distinct eigenvalues are left in P. The t_k then obey a recurrence that gives
    them (Prony's method). Otherwise (|t_4| / size)^(1/4) serves, which never exceeds the radius, so that a
    climb towards a high rate finds no artefact to chase.
    """
    square = power @ power
    t1, t2 = np.einsum("bii->b", power), np.einsum("bii->b", square)
    t3, t4 = np.einsum("bij,bji->b", square, power), np.einsum("bij,bji->b", square, square)
    hankel = t1 * t3 - t2**2
    total, product = (t1 * t4 - t2 * t3) / hankel, (t2 * t4 - t3**2) / hankel
    apart = np.copysign(1, total) * np.sqrt(total**2 - 4 * product + 0j)
    larger = (total + apart) / 2
    count = (t2 - (larger - apart) * t1) / (larger * apart)  # its multiplicity, if the two account for all
    one, two = np.abs(hankel) < _FIT * t2**2, np.abs(count - np.maximum(np.round(count.real), 1)) < _FIT
    floor = (np.abs(t4) / power.shape[1]) ** (1 / 4)
    return np.asarray(np.abs(np.where(one, t3 / t2, np.where(two, larger, floor))))


def _shifted(batch: Batch, shift: Array | float) -> Array:
    """shift · I − R̄, with the batch on the last axis."""
    graph = batch.topology
    left = (
        -_dense(graph.n, graph.senders, graph.receivers, _iteration_entries(batch)).transpose(1, 2, 0).copy()
    )
    left[np.diag_indices(graph.n)] = shift
    return left


def generalised_dominant(batch: Batch) -> Mask:
    """Whether elimination on I − R̄ meets only positive pivots."""
    left = _shifted(batch, 1)
    positive = np.ones((1, left.shape[2]), dtype=bool)
    while len(left):
        positive &= left[0, 0] > 0
        left = left[1:, 1:] - left[1:, :1] * (left[:1, 1:] / left[0, 0])
    return positive


def irreducible(graph: Topology, stored: Mask) -> Mask:
    """Whether the entries marked per arc lead from node 0 to every node and back."""
    found = np.ones((1, stored.shape[1]), dtype=bool)
    for usable in (stored, stored[graph.reverse]):
        reached = np.zeros((graph.n, stored.shape[1]), dtype=bool)
        reached[0] = True
        for _ in range(graph.n - 1):
            reached |= graph.inboxes.matrix @ (reached[graph.senders] & usable) > 0
        found &= reached.all(axis=0)
    return found


def _logs(ratios: Array) -> Array:
    return np.asarray(np.maximum(np.log(ratios), _NEVER))


@functools.lru_cache(maxsize=256)
def _cycle_means(graph: Topology) -> Array:
    listed = cycles(graph)
    if listed is None:
        raise TooCostly("the graph has too many cycles to list")
    means = np.zeros((len(listed), graph.n))
    for row, cycle in zip(means, listed, strict=True):
        row[list(cycle)] = 1 / len(cycle)
    return means


def cycle_gain(graph: Topology, ratios: Array) -> Array:
    """λ⋆ over cycles."""
    return np.asarray(
        np.exp((_cycle_means(graph) @ _logs(ratios)).max(axis=0, keepdims=True, initial=_NEVER))
    )


def walk_gain(graph: Topology, ratios: Array) -> Array:
    """λ_NB."""
    return _karp(graph, _logs(ratios), None)


def literal_gain(graph: Topology, ratios: Array) -> Array:
    """λ⋆ with Definition 3 word for word."""
    logs = _logs(ratios)
    turns = range(graph.n) if len(graph.core_arcs) else [None]
    return np.asarray(functools.reduce(np.maximum, (_karp(graph, logs, turn) for turn in turns)))


def _karp(graph: Topology, logs: Array, turn: int | None) -> Array:
    """Karp's maximum mean cycle (Discrete Math. 23, 1978) on arcs. Walks turn back only at node ``turn``."""
    if not (size := len(graph.arcs)):
        return np.zeros_like(logs[:1])
    if size > MAX_SIZE:
        raise TooCostly(f"floats screen graphs of up to {MAX_SIZE} arcs, and this one has {size}")
    before = [
        graph.inboxes.members[i] if i == turn else graph.feeders.members[a]
        for a, (i, _) in enumerate(graph.arcs)
    ]
    order = sorted(range(size), key=lambda a: -len(before[a]))  # so that each rank of predecessor is a prefix
    place = np.argsort(order)
    ranks = [place[[before[a][r] for a in order if len(before[a]) > r]] for r in range(len(before[order[0]]))]
    weights = logs[graph.senders[order]]
    best = np.full((size + 1, *weights.shape), _NEVER)
    best[0] = 0
    for previous, current in itertools.pairwise(best):
        for rank in ranks:
            np.maximum(current[: len(rank)], previous[rank], out=current[: len(rank)])
        current += weights
    means = (best[-1] - best[:-1]) / np.arange(size, 0, -1)[:, None, None]
    return np.asarray(np.exp(means.min(axis=0).max(axis=0, keepdims=True)))


def resolvent(batch: Batch, shift: Array) -> Array:
    """(tI − R̄)⁻¹d, for t = ``shift`` > ρ."""
    left, u = _shifted(batch, shift), np.ones_like(batch.d.array)
    for i in range(len(u)):  # Gauss–Jordan without pivoting, which an M-matrix does not need
        factors = left[:, i] / left[i, i]
        factors[i] = 0
        left[:, i + 1 :] -= factors[:, None] * left[i, i + 1 :]
        u -= factors * u[i]
    return np.asarray(u / np.einsum("iib->ib", left) * batch.d.array)
