"""Other statements of a sequence with the same optima, which suit a peer better. They take dense steps."""

from dataclasses import replace

import numpy as np
from job import INFINITY, Array, Sequence, Step

# Given to a variable that has no weight. It changes the problem slightly, so it pays only if the answers still hold.
FLAT_WEIGHT = 1e-4


def shifted_bounds(bounds: Array, by: Array) -> Array:
    return np.where(np.abs(bounds) < INFINITY, bounds - by, bounds)


def condense(sequence: Sequence) -> Sequence:
    """Eliminates the fixed variables, and each state that an equality defines."""
    n = len(sequence.names)
    equal = np.all([s.lower == s.upper for s in sequence.steps], axis=0)
    rows = np.vstack([np.eye(n), sequence.steps[0].A])
    fixed = equal[:n]
    defining = [r for r in np.flatnonzero(equal) if rows[r, ~sequence.integer].any()]
    # Variables are in the order of time, so the last in a row of the dynamics is the next state.
    gone = [r if r < n else np.flatnonzero(rows[r] * ~fixed)[-1] for r in defining]
    kept = np.setdiff1d(np.arange(n), gone)
    inverse = np.linalg.inv(rows[defining][:, gone])
    T = np.eye(n)[:, kept]
    T[gone] = -inverse @ rows[defining][:, kept]
    T[np.abs(T) < 1e-14] = 0
    bounded = np.any([(s.lower > -INFINITY) | (s.upper < INFINITY) for s in sequence.steps], axis=0)
    general = np.setdiff1d(np.flatnonzero(bounded), np.r_[kept, defining])
    order = np.r_[kept, general]

    def substitute(s: Step) -> Step:
        t = np.zeros(n)
        t[gone] = inverse @ s.lower[defining]
        moved = np.r_[t, s.A @ t]
        lower, upper = shifted_bounds(s.lower, moved)[order], shifted_bounds(s.upper, moved)[order]
        A, optimum = np.vstack([T, s.A @ T])[general], None if s.optimum is None else s.optimum[kept]
        return Step(T.T @ s.H @ T, T.T @ (s.H @ t + s.f), s.objective(t), A, lower, upper, optimum)

    return Sequence([sequence.names[j] for j in kept], sequence.integer[kept], [substitute(s) for s in sequence.steps])


def binarise(sequence: Sequence) -> Sequence:
    """Writes each integer with more than two values as its lower bound plus ordered binaries."""
    first, n = sequence.steps[0], len(sequence.names)
    widths = np.where(sequence.integer, first.upper[:n] - first.lower[:n], 1).astype(int)
    if (widths <= 1).all():
        return sequence
    owner = np.repeat(np.arange(n), widths)
    level = np.concatenate([np.arange(width) for width in widths])
    split, T, identity = widths[owner] > 1, np.eye(n)[:, owner], np.eye(len(owner))
    t = np.where(widths > 1, first.lower[:n], 0)
    ordering = identity[np.flatnonzero(level) - 1] - identity[np.flatnonzero(level)]

    def substitute(s: Step) -> Step:
        def bounds(old: Array, of_binary: float, of_ordering: float) -> Array:
            rows = shifted_bounds(old[n:], s.A @ t)
            return np.concatenate([np.where(split, of_binary, old[owner]), rows, np.full(len(ordering), of_ordering)])

        x = None if s.optimum is None else np.where(split, (s.optimum - t)[owner] > level, s.optimum[owner])
        A, lower, upper = np.vstack([s.A @ T, ordering]), bounds(s.lower, 0, 0), bounds(s.upper, 1, INFINITY)
        return Step(T.T @ s.H @ T, T.T @ (s.H @ t + s.f), s.objective(t), A, lower, upper, x)

    names = [f"{k}.{sequence.names[j]}" for j, k in zip(owner, level, strict=True)]
    return Sequence(names, sequence.integer[owner], [substitute(s) for s in sequence.steps])


def at_least_one(sequence: Sequence) -> Sequence:
    """Lets a switch be in several modes at once, which only adds constraints."""
    first, n = sequence.steps[0], len(sequence.names)
    loose = np.r_[np.zeros(n, bool), (first.lower == first.upper)[n:] & ~first.A[:, ~sequence.integer].any(axis=1)]
    loose[n:] &= (first.upper[n:] == 1) & np.isin(first.A, (0, 1)).all(axis=1)
    return replace(sequence, steps=[replace(s, upper=np.where(loose, INFINITY, s.upper)) for s in sequence.steps])


def is_definite(H: Array) -> bool:
    return bool(np.linalg.eigvalsh(H)[0] > 1e-15 * np.abs(H).max())


def with_curvature(sequence: Sequence, on_binaries: float) -> Sequence:
    """Makes H definite. The term on the binaries is zero at their two values; that on flat variables is not."""
    H, n = sequence.steps[0].H, len(sequence.names)
    rho = on_binaries * sequence.integer
    weight = rho if is_definite(H + 2 * np.diag(rho)) else np.where(sequence.integer, rho, FLAT_WEIGHT)

    def curved(s: Step) -> Step:
        lower, upper = s.lower[:n] * sequence.integer, s.upper[:n] * sequence.integer
        constant = s.constant + float(rho @ (lower * upper))
        return replace(s, H=s.H + 2 * np.diag(weight), f=s.f - rho * (lower + upper), constant=constant)

    return replace(sequence, steps=[curved(s) for s in sequence.steps])
