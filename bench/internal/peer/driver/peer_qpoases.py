"""qpOASES, by CasADi's timer of its plug-in, which passes H and A anew at each step. The steps must share them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import casadi
from job import Job, Outcome, Sequence, Variant, outcome_of, unclamped

PACKAGE = "casadi"

OPTIONS: dict[str, Any] = {"printLevel": "none", "record_time": True, "error_on_fail": False, "hessian_type": "posdef"}


def run(sequence: Sequence, _limit: float) -> Iterator[Outcome]:
    first = sequence.steps[0]
    m, n = first.A.shape
    shapes = {"h": casadi.Sparsity.dense(n, n), "a": casadi.Sparsity.dense(m, n)}
    solver = casadi.conic("qp", "qpoases", shapes, OPTIONS)
    H, A = casadi.DM(first.H), casadi.DM(first.A)
    for s in sequence.steps:
        lower, upper = unclamped(s.lower), unclamped(s.upper)
        result = solver(h=H, a=A, g=s.f, lbx=lower[:n], ubx=upper[:n], lba=lower[n:], uba=upper[n:])
        stats = solver.stats()
        yield outcome_of(result["x"].full().ravel() if stats["success"] else None, stats["t_wall_solver"])


def variants(_job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_continuous()
    form = sequence.dense()
    return [Variant("defaults", form, partial(run, form))]
