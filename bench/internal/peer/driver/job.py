"""What the driver is asked, and what a peer answers. job.go has the other end of both."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]
Matrix = Any  # a sparse array of scipy's, or an Array in a dense sequence

INFINITY = 1e30  # DAQP's, which unlike the real one fits in JSON


class Skip(Exception):
    """The peer does not take this problem."""


@dataclass(frozen=True)
class Step:
    """Minimise x'Hx/2 + f'x + constant, with lower <= (x, Ax) <= upper."""

    H: Matrix
    f: Array
    constant: float
    A: Matrix
    lower: Array
    upper: Array
    optimum: Array | None  # the point that miqp found

    def objective(self, x: Array) -> float:
        return float(x @ (self.H @ x) / 2 + self.f @ x + self.constant)

    def violation(self, x: Array) -> float:
        values = np.r_[x, self.A @ x]
        return float(np.maximum(self.lower - values, values - self.upper).max())

    def is_solved_by(self, x: Array) -> bool:
        """Whether x is feasible, and about as good as miqp's point."""
        best = math.inf if self.optimum is None else self.objective(self.optimum)
        return self.violation(x) < 1e-4 and self.objective(x) <= best + 1e-4 * abs(best) + 1e-6


@dataclass(frozen=True)
class Sequence:
    """Problems in the same variables, as one controller meets them. A lone problem is a sequence of one step."""

    names: list[str]
    integer: NDArray[np.bool_]
    steps: list[Step]
    path: str = ""  # an MPS file of the only step
    omitted: str = ""  # what that file has and the step cannot state

    def shifted(self, x: Array) -> Array:
        """The last solution, moved one stage on. The new last stage is NaN."""
        value = dict(zip(self.names, x, strict=True))
        parts = [name.rpartition("_") for name in self.names]
        return np.array([value.get(f"{stem}_{int(k) + 1}", np.nan) if k.isdigit() else np.nan for stem, _, k in parts])

    def point(self, values: dict[str, float]) -> Array:
        return np.array([values.get(name, np.nan) for name in self.names])

    def dense(self) -> "Sequence":
        return replace(self, steps=[replace(s, H=s.H.toarray(), A=s.A.toarray()) for s in self.steps])

    def require_file(self) -> None:
        if not self.path:
            raise Skip("is driven only from a file")

    def require_matrices(self) -> None:
        if self.omitted:
            raise Skip(f"takes no {self.omitted}")

    def require_continuous(self) -> None:
        self.require_matrices()
        if self.integer.any():
            raise Skip("takes no integers")


@dataclass(frozen=True)
class Job:
    peer: str
    gap: float
    threads: int
    time_limit: float
    budget: float
    repeats: int
    with_setup: bool
    closed_loop: bool
    cold: bool
    proximal: float | None
    program: list[str] | None
    variant: str
    sequences: list[Sequence]


class Outcome(NamedTuple):
    status: str  # as miqp names it, where it has the like
    seconds: float
    x: Array | None = None
    nodes: int = 0
    heap: int = 0


class Variant(NamedTuple):
    """One way to give a sequence to a peer. run takes the time limit of a step, and starts from nothing."""

    name: str
    form: Sequence
    run: Callable[[float], Iterator[Outcome]]


def outcome_of(x: Array | None, seconds: float) -> Outcome:
    return Outcome("failed" if x is None else "optimal", seconds, x)


def unclamped(bounds: Array) -> Array:
    return np.where(np.abs(bounds) >= INFINITY, np.copysign(np.inf, bounds), bounds)


def read_matrix(entries: list[list[float]], shape: tuple[int, int]) -> Matrix:
    rows, columns, values = np.array(entries, float).reshape(-1, 3).T
    return sparse.csr_array((values, (rows.astype(np.intc), columns.astype(np.intc))), shape=shape)


def read_sequence(data: dict[str, Any]) -> Sequence:
    n, steps = len(data["names"]), []
    for s in data["steps"]:
        lower, upper, f = (np.array(s[key], float) for key in ("lower", "upper", "cost"))
        if s["matrices"] is not None:
            products = read_matrix(s["matrices"]["products"] or [], (n, n))
            H, A = products + products.T, read_matrix(s["matrices"]["rows"] or [], (len(lower) - n, n))
        optimum = None if s["optimum"] is None else np.array(s["optimum"], float)
        steps.append(Step(H, f, s["constant"], A, lower, upper, optimum))
    return Sequence(data["names"], np.array(data["integer"], bool), steps, data["path"], data["omitted"])


def read_job(data: dict[str, Any]) -> Job:
    fields: dict[str, Any] = data | {"sequences": [read_sequence(one) for one in data["sequences"]]}
    return Job(**fields)
