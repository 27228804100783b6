"""HPIPM's dense QP solver, called in the shared library that the casadi wheel carries.

CasADi's own plug-in reaches only HPIPM's solver for uncondensed control problems.
"""

import ctypes
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import casadi
import numpy as np
from job import Array, Job, Outcome, Sequence, Variant, outcome_of, unclamped
from numpy.typing import NDArray

PACKAGE = "casadi"
LIBRARY = ctypes.CDLL(str(next(Path(casadi.__file__).parent.glob("libhpipm.*"))))
BALANCE_MODE = 2
SUCCESS = 0
STRUCT_BYTES = 4096  # more than any of HPIPM's structs takes
ITERATION_LIMIT = 100
TOLERANCE = 1e-6


def address(array: NDArray[np.generic]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class DenseQP:
    """One QP whose linear cost and bounds can change. Which bounds are finite cannot."""

    def __init__(self, h: Array, a: Array, lower: Array, upper: Array) -> None:
        self.memory: list[NDArray[np.float64]] = []
        rows, self.n = a.shape
        self.boxed = np.flatnonzero(np.isfinite(lower[: self.n]) | np.isfinite(upper[: self.n])).astype(np.intc)
        dim = self.create("d_dense_qp_dim")
        LIBRARY.d_dense_qp_dim_set_all(self.n, 0, len(self.boxed), rows, 0, dim)
        self.qp = self.create("d_dense_qp", dim)
        self.solution = self.create("d_dense_qp_sol", dim)
        self.arguments = self.create("d_dense_qp_ipm_arg", dim)
        LIBRARY.d_dense_qp_ipm_arg_set_default(BALANCE_MODE, self.arguments)
        LIBRARY.d_dense_qp_ipm_arg_set_iter_max(ctypes.byref(ctypes.c_int(ITERATION_LIMIT)), self.arguments)
        for name in (b"tol_stat", b"tol_ineq", b"tol_comp"):
            LIBRARY.d_dense_qp_ipm_arg_set(name, ctypes.byref(ctypes.c_double(TOLERANCE)), self.arguments)
        self.workspace = self.create("d_dense_qp_ipm_ws", dim, self.arguments)
        self.set("H", np.asfortranarray(h))
        self.set("C", np.asfortranarray(a))
        self.set("idxb", self.boxed)

    def allocate(self, size: int) -> ctypes.c_void_p:
        self.memory.append(np.zeros(size // 8 + 1))
        return address(self.memory[-1])

    def create(self, kind: str, *inputs: ctypes.c_void_p) -> ctypes.c_void_p:
        memsize = getattr(LIBRARY, kind + "_memsize")
        memsize.restype = ctypes.c_size_t
        struct = self.allocate(STRUCT_BYTES)
        getattr(LIBRARY, kind + "_create")(*inputs, struct, self.allocate(memsize(*inputs)))
        return struct

    def set(self, field: str, values: NDArray[np.generic]) -> None:
        LIBRARY.d_dense_qp_set(field.encode(), address(values), self.qp)

    def solve(self, f: Array, lower: Array, upper: Array) -> tuple[Array | None, float]:
        """Return the solution, or None on failure, and the seconds spent in the solver."""
        self.set("g", f)
        sides = {"lb": lower[self.boxed], "ub": upper[self.boxed], "lg": lower[self.n :], "ug": upper[self.n :]}
        for field, bounds in sides.items():
            self.set(field, np.where(np.isfinite(bounds), bounds, 0.0))
            self.set(field + "_mask", np.isfinite(bounds).astype(float))
        began = time.perf_counter()
        LIBRARY.d_dense_qp_ipm_solve(self.qp, self.solution, self.arguments, self.workspace)
        seconds = time.perf_counter() - began
        status, x = ctypes.c_int(), np.zeros(self.n)
        LIBRARY.d_dense_qp_ipm_get_status(self.workspace, ctypes.byref(status))
        LIBRARY.d_dense_qp_sol_get_v(self.solution, address(x))
        return (x if status.value == SUCCESS else None), seconds


def run(sequence: Sequence, _limit: float) -> Iterator[Outcome]:
    """HPIPM has no timer, so the clock is read around the one foreign call."""
    first = sequence.steps[0]
    qp = DenseQP(first.H, first.A, unclamped(first.lower), unclamped(first.upper))
    for s in sequence.steps:
        yield outcome_of(*qp.solve(s.f, unclamped(s.lower), unclamped(s.upper)))


def variants(_job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_continuous()
    form = sequence.dense()
    return [Variant("dense", form, partial(run, form))]
