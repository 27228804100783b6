"""OSQP at its default tolerances, by its own timer of the solve alone. The steps must share H and A."""

from collections.abc import Iterator
from functools import partial

import osqp
from job import Job, Outcome, Sequence, Variant, outcome_of
from scipy import sparse

PACKAGE = "osqp"


def run(sequence: Sequence, _limit: float) -> Iterator[Outcome]:
    first = sequence.steps[0]
    H, rows = sparse.triu(first.H), sparse.vstack([sparse.eye(len(first.f)), first.A])
    solver = osqp.OSQP()
    solver.setup(sparse.csc_matrix(H), first.f, sparse.csc_matrix(rows), first.lower, first.upper, verbose=False)
    for s in sequence.steps:
        solver.update(q=s.f, l=s.lower, u=s.upper)
        result = solver.solve(raise_error=False)
        yield outcome_of(result.x.copy() if result.info.status == "solved" else None, result.info.solve_time)


def variants(_job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_continuous()
    return [Variant("defaults", sequence, partial(run, sequence))]
