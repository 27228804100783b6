"""PIQP, by the wall time of its set-up and solve. It starts every step cold, and has no time limit."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
import piqp
from job import Job, Outcome, Sequence, Variant, unclamped
from scipy import sparse

PACKAGE = "piqp"

STATUSES = {
    piqp.PIQP_SOLVED: "optimal",
    piqp.PIQP_PRIMAL_INFEASIBLE: "infeasible",
    piqp.PIQP_DUAL_INFEASIBLE: "unbounded",
    piqp.PIQP_MAX_ITER_REACHED: "iteration_limit",
}
FEASIBILITY = 1e-6  # as miqp promises
FINE_GAP = 1e-14  # its gap is relative to an objective without the constant, which can be far larger than ours
MOST_DENSE_VARIABLES = 500  # past this, the dense back end is not worth a try


def run(sequence: Sequence, back_end: piqp.KKTSolver, tolerances: dict[str, float], limit: float) -> Iterator[Outcome]:
    dense, n = back_end == piqp.dense_cholesky, len(sequence.names)
    for s in sequence.steps:
        lower, upper = unclamped(s.lower), unclamped(s.upper)
        equal = (lower == upper)[n:]
        H, A, G = (m.toarray("F") if dense else sparse.csc_matrix(m) for m in (s.H, s.A[equal], s.A[~equal]))
        problem = H, s.f, A, upper[n:][equal], G, lower[n:][~equal], upper[n:][~equal], lower[:n], upper[:n]
        solver = piqp.DenseSolver() if dense else piqp.SparseSolver()
        solver.settings.kkt_solver = back_end
        for name, value in tolerances.items():
            setattr(solver.settings, name, value)
        began = time.perf_counter()
        solver.setup(*problem)
        code = solver.solve()
        seconds = time.perf_counter() - began
        status = "time_limit" if seconds > limit else STATUSES.get(code, f"undecided ({code.name})")
        yield Outcome(status, seconds, np.array(solver.result.x))


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_continuous()
    back_ends = [piqp.sparse_ldlt, piqp.sparse_multistage]
    if len(sequence.names) <= MOST_DENSE_VARIABLES:
        back_ends.append(piqp.dense_cholesky)
    choices: dict[str, dict[str, float]] = {
        "miqp's tolerances": {"eps_abs": FEASIBILITY, "eps_duality_gap_rel": job.gap},
        "defaults": {},
        "fine gap": {"eps_duality_gap_rel": FINE_GAP},
    }
    return [
        Variant(f"{back_end.name}, {name}", sequence, partial(run, sequence, back_end, tolerances))
        for name, tolerances in choices.items()
        for back_end in back_ends
    ]
