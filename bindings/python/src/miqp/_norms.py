"""Restates the cones that only put a sum of squares into the objective, as skfolio's variance does.

A cost w t² with |b - Ax| <= a t, where nothing else holds t up or down, is the cost (w / a²) |r|² with Ax + r = b.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy.sparse

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ._types import Floats


class Norm(NamedTuple):
    """A cone that has been restated."""

    head: int  # its first row, which says a t
    size: int
    variable: int  # t
    scale: float  # a
    residuals: slice  # r, among the variables


def restate(problem: dict[str, Any], sizes: Sequence[int]) -> tuple[dict[str, Any], list[Norm]]:
    """Takes the arguments of Solver.update, whose last rows are cones of these sizes, with b as their upper bounds.

    Raises:
        ValueError: A cone is of another kind.
    """
    H, A = (scipy.sparse.csc_matrix(problem[name], copy=True) for name in "HA")
    b = problem["row_upper"]
    H.eliminate_zeros()
    A.eliminate_zeros()
    by_rows, (m, n) = A.tocsr(), A.shape
    row_lower, row_upper = problem["row_lower"].copy(), b.copy()
    first = head = m - sum(sizes)
    norms, weights = [], []
    tails: list[int] = []
    for size in sizes:
        terms = by_rows[[head]]
        t = terms.indices[0] if terms.nnz == 1 and terms.data[0] < 0 and b[head] == 0 else None
        if t is None or not (_is_only_squared(t, problem, H) and _is_held_only_by(head, t, first, problem, A, by_rows)):
            raise ValueError(
                "miqp takes a second-order cone only if it defines a variable whose square is a cost, and which is "
                "used nowhere else. For norm(e) in the objective, write sum_squares(e) if you can"
            )
        scale, start = -terms.data[0], n + len(tails)
        norms.append(Norm(head, size, t, scale, slice(start, start + size - 1)))
        weights += [H[t, t] / scale**2] * (size - 1)
        tails += range(head + 1, head + size)
        row_upper[head] = np.inf
        head += size
    row_lower[tails] = b[tails]
    count = len(tails)
    residuals = scipy.sparse.csc_matrix((np.ones(count), (tails, range(count))), shape=(m, count))
    return {
        **problem,
        "H": scipy.sparse.block_diag([H, scipy.sparse.diags(np.array(weights), shape=(count, count))], format="csc"),
        "f": np.concatenate([problem["f"], np.zeros(count)]),
        "A": scipy.sparse.hstack([A, residuals], format="csc"),
        "row_lower": row_lower,
        "row_upper": row_upper,
        "lower": np.concatenate([problem["lower"], np.full(count, -np.inf)]),
        "upper": np.concatenate([problem["upper"], np.full(count, np.inf)]),
    }, norms


def _is_only_squared(t: int, problem: dict[str, Any], H: Any) -> bool:  # noqa: ANN401
    is_free = problem["lower"][t] <= 0 and problem["upper"][t] == np.inf and t not in problem["integers"]
    return is_free and problem["f"][t] == 0 and all(H.indices[H.indptr[t] : H.indptr[t + 1]] == t)


def _is_held_only_by(head: int, t: int, first: int, problem: dict[str, Any], A: Any, by_rows: Any) -> bool:  # noqa: ANN401
    """Reports whether every other row with t in it is one that all t >= 0 satisfy."""
    column = slice(A.indptr[t], A.indptr[t + 1])
    lower, upper = problem["row_lower"], problem["row_upper"]
    return all(
        i < first and a < 0 and by_rows[[i]].nnz == 1 and lower[i] == -np.inf and upper[i] >= 0
        for i, a in zip(A.indices[column], A.data[column])
        if i != head
    )


def complete(norms: Sequence[Norm], x: Floats | None, duals: Floats | None) -> None:
    """Fills in each cone's own variable, and the dual of its first row."""
    for norm in norms:
        if x is not None:
            x[norm.variable] = np.linalg.norm(x[norm.residuals]) / norm.scale
        if duals is not None:
            duals[norm.head] = np.linalg.norm(duals[norm.head + 1 : norm.head + norm.size])
