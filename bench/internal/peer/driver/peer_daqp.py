"""DAQP, by its own timers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import daqp
import numpy as np
from forms import at_least_one, binarise, condense, with_curvature
from job import INFINITY, Array, Job, Outcome, Sequence, Skip, Step, Variant
from numpy.typing import NDArray

PACKAGE = "daqp"
Settings = dict[str, Any]

EQUALITY, BINARY = 5, 16
# Flag 4 is an optimum that its regularisation may have moved, so that the point's check decides.
# Flag 5 is the best point of a search that was cut short, and proves nothing.
STATUSES = {
    1: "optimal",
    4: "optimal",
    5: "unfinished",
    -1: "infeasible",
    -2: "cycling",
    -3: "unbounded",
    -4: "iteration_limit",
    -7: "time_limit",
}
NONCONVEX = -5
# At its default of 1e-11 it takes an ill-conditioned Hessian for a singular one, and is slow or wrong on it.
FINE_ZERO = {"zero_tol": 1e-15}
CURVATURES = (1e-3, 1e-1)


def arguments(s: Step, binary: NDArray[np.bool_]) -> tuple[Any, ...]:
    sense = np.zeros(len(s.lower), np.intc)
    sense[np.flatnonzero(binary)] = BINARY
    sense[s.lower == s.upper] = EQUALITY
    # Simple bounds that are all infinite would only cost it time.
    n = len(s.f)
    first = n if s.lower[:n].max() <= -INFINITY and s.upper[:n].min() >= INFINITY else 0
    return s.H, s.f, s.A, s.upper[first:], s.lower[first:], sense[first:]


def outcome(x: Array, flag: int, info: dict[str, Any], setup_seconds: float, limit: float) -> Outcome:
    if flag == NONCONVEX:
        raise Skip("needs a convex objective")
    status = STATUSES.get(flag, f"undecided ({flag})")
    if status == "unfinished" and info["solve_time"] >= limit:
        status = "time_limit"
    return Outcome(status, setup_seconds + info["solve_time"], np.array(x) if flag > 0 else None, info["nodes"])


def solve(s: Step, binary: NDArray[np.bool_], settings: Settings, limit: float, with_setup: bool = False) -> Outcome:
    x, _, flag, info = daqp.solve(*arguments(s, binary), time_limit=limit, **settings)
    return outcome(x, flag, info, info["setup_time"] if with_setup else 0, limit)


def completion(sequence: Sequence, s: Step, last: Array, settings: Settings, limit: float) -> Array | None:
    """The best point that has the shifted binaries of the last solution."""
    shifted = sequence.shifted(last).round()
    fixed = np.flatnonzero(sequence.integer & ~np.isnan(shifted))
    lower, upper = s.lower.copy(), s.upper.copy()
    lower[fixed] = upper[fixed] = shifted[fixed]
    x = solve(replace(s, lower=lower, upper=upper), sequence.integer, settings, limit / 10).x
    return x if x is not None and s.violation(x) < 1e-5 else None


def run_afresh(job: Job, sequence: Sequence, settings: Settings, limit: float) -> Iterator[Outcome]:
    """Sets each step up anew. After the first, the completed last solution is its incumbent, at no charge."""
    last = None
    for s in sequence.steps:
        start = None if last is None else completion(sequence, s, last, settings, limit)
        result = solve(s, sequence.integer, settings | {"primal_start": start}, limit, job.with_setup)
        last = result.x
        yield result


def run_updating(job: Job, sequence: Sequence, settings: Settings, limit: float) -> Iterator[Outcome]:
    """Keeps one workspace, and so each step's working set. Its timer leaves out the update of f and the bounds."""
    model, last = daqp.Model(), None
    model.settings = settings | {"time_limit": limit}
    for s in sequence.steps:
        _, f, A, upper, lower, sense = problem = arguments(s, sequence.integer)
        if last is None:
            flag, setup_seconds = model.setup(*problem)
        else:
            changed = None if np.array_equal(A, last.A) else A
            flag = model.update(f=f, A=changed, bupper=upper, blower=lower, sense=sense if job.cold else None)
            setup_seconds = 0
        if flag < 0:
            yield Outcome(f"undecided ({flag})", 0)
            continue
        x, _, flag, info = model.solve()
        last = s
        yield outcome(x, flag, info, setup_seconds if job.with_setup else 0, limit)


def binary_form(job: Job, sequence: Sequence) -> Sequence:
    if job.closed_loop:
        return at_least_one(binarise(condense(sequence.dense())))
    first, n = sequence.steps[0], len(sequence.names)
    if ((first.upper - first.lower)[:n][sequence.integer] > 1).any():
        raise Skip("takes no integers but binaries")
    return sequence.dense()


def absolute_gap(job: Job, sequence: Sequence) -> float:
    """The job's gap in the objective's units. DAQP's rel_subopt is relative to a value that lacks the constant."""
    return job.gap * min(0 if s.optimum is None else abs(s.objective(s.optimum)) for s in sequence.steps)


def choices(job: Job, form: Sequence) -> list[tuple[str, Sequence, Settings]]:
    """The statements of a binary form and the settings that are worth trying, with their names."""
    found: list[tuple[str, Sequence, Settings]] = [("zero_tol 1e-15", form, FINE_ZERO), ("defaults", form, {})]
    if job.proximal is not None:
        paper = {"eps_prox": job.proximal, "eta_prox": float(np.sqrt(np.finfo(float).eps))}
        found = [("the paper's settings", form, FINE_ZERO | paper)]
    if form.integer.any():
        found += [(f"curvature {rho:g}", with_curvature(form, rho), {}) for rho in CURVATURES]
    return found


def common_settings(job: Job, sequence: Sequence) -> Settings:
    return {"iter_limit": 10**6, "abs_subopt": absolute_gap(job, sequence)}


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_matrices()
    form = binary_form(job, sequence)
    runs = {"": run_afresh if len(form.steps) == 1 else run_updating}
    if form.integer.any() and len(form.steps) > 1:
        runs = {", one workspace": run_updating, ", shifted start": run_afresh}
    return [
        Variant(name + how, chosen, partial(run, job, chosen, common_settings(job, sequence) | settings))
        for name, chosen, settings in choices(job, form)
        for how, run in runs.items()
    ]
