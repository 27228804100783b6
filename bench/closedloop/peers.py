"""Times DAQP and Gurobi on one closed loop: python3 peers.py SECONDS < sequence.json > results.json.

SECONDS limits each step. A peer runs on one thread, and only its own clock counts.
"""

import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sequence import (
    INFINITY,
    Array,
    Sequence,
    Step,
    at_least_one,
    binarise,
    condense,
    is_definite,
    read,
    with_curvature,
)

GAP = 1e-6
REPEATS, REPEAT_SECONDS = 5, 2.0  # a quick loop is run again, and each step's median kept


class Outcome(NamedTuple):
    seconds: float
    x: Array | None
    stopped: bool  # by the time limit


Run = Callable[[Sequence, float], Iterator[Outcome]]


def daqp_solve(s: Step, binary: NDArray[np.bool_], limit: float, cutoff: float = INFINITY) -> Outcome:
    import daqp

    sense = np.zeros(len(s.lower), np.intc)
    sense[np.flatnonzero(binary)] = 16
    sense[s.lower == s.upper] = 5
    settings = {"iter_limit": 10**6, "time_limit": limit, "fval_bound": cutoff}
    x, _, flag, info = daqp.solve(s.H, s.f, s.A, s.upper, s.lower, sense, **settings)
    return Outcome(info["solve_time"], np.array(x) if flag > 0 else None, info["solve_time"] >= limit)


def daqp_completion(sequence: Sequence, s: Step, last: Array, limit: float) -> Array | None:
    """The best point that has the shifted binaries of the last solution."""
    shifted = sequence.shifted(last).round()
    fixed = np.flatnonzero(sequence.integer & ~np.isnan(shifted))
    lower, upper = s.lower.copy(), s.upper.copy()
    lower[fixed] = upper[fixed] = shifted[fixed]
    x = daqp_solve(replace(s, lower=lower, upper=upper), sequence.integer, limit / 10).x
    return x if x is not None and s.violation(x) < 1e-5 else None


def daqp_run(sequence: Sequence, limit: float) -> Iterator[Outcome]:
    """DAQP's search takes no start, only a cutoff, so it gets the cost of the shifted solution for free.

    Its set-up is not counted either. It is redone at each step, as Model.update breaks models with binaries in 0.9.1.
    """
    if not sequence.integer.any():
        yield from daqp_run_continuous(sequence)
        return
    x = None
    for s in sequence.steps:
        start = None if x is None else daqp_completion(sequence, s, x, limit)
        # The cutoff is measured from the unconstrained minimum.
        cutoff = INFINITY if start is None else s.objective(start) - s.objective(np.linalg.solve(s.H, -s.f))
        outcome = daqp_solve(s, sequence.integer, limit, cutoff * (1 - 1e-9))
        x = start if outcome.x is None else outcome.x
        yield outcome._replace(x=x)


def daqp_run_continuous(sequence: Sequence) -> Iterator[Outcome]:
    """Each step starts from the last one's working set."""
    import daqp

    solver, first = daqp.Model(), sequence.steps[0]
    solver.setup(first.H, first.f, first.A, first.upper, first.lower)
    for s in sequence.steps:
        solver.update(f=s.f, bupper=s.upper, blower=s.lower)
        x, _, flag, info = solver.solve()
        yield Outcome(info["solve_time"], np.array(x) if flag > 0 else None, False)


def gurobi_run(sequence: Sequence, limit: float) -> Iterator[Outcome]:
    import gurobipy as gp

    env = gp.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": GAP, "TimeLimit": limit})
    model, last, n = gp.Model(env=env), sequence.steps[0], len(sequence.names)
    variables = [model.addVar(vtype="I" if integer else "C") for integer in sequence.integer]
    rows = []  # the row of A, whether it is the upper side, and the constraint
    for r, (lower, upper) in enumerate(zip(last.lower[n:], last.upper[n:], strict=True)):
        total = gp.LinExpr([(last.A[r, j], variables[j]) for j in np.flatnonzero(last.A[r])])
        if upper < INFINITY:
            rows.append((r, True, model.addLConstr(total, "=" if lower == upper else "<", upper)))
        if -INFINITY < lower != upper:
            rows.append((r, False, model.addLConstr(total, ">", lower)))
    model.setObjective(gp.quicksum(last.H[i, j] / 2 * variables[i] * variables[j] for i, j in np.argwhere(last.H)))
    x = None
    for s in sequence.steps:
        for attribute, values in (("LB", s.lower[:n]), ("UB", s.upper[:n]), ("Obj", s.f)):
            model.setAttr(attribute, variables, values.tolist())
        model.ObjCon = s.constant
        for r, is_upper, row in rows:
            row.RHS = (s.upper if is_upper else s.lower)[n + r]
            for j in np.flatnonzero(s.A[r] != last.A[r]):
                model.chgCoeff(row, variables[j], s.A[r, j])
        if x is not None and sequence.integer.any():
            # After a disturbance only the integers of the shifted solution still fit. Gurobi completes the rest.
            start = np.where(sequence.integer, sequence.shifted(x).round(), np.nan)
            model.setAttr("Start", variables, np.nan_to_num(start, nan=gp.GRB.UNDEFINED).tolist())
        model.update()
        model.optimize()
        x, last = np.array(model.getAttr("X", variables)) if model.SolCount else None, s
        yield Outcome(model.Runtime, x, model.Status == gp.GRB.TIME_LIMIT)


def daqp_forms(sequence: Sequence) -> dict[str, Sequence]:
    form = at_least_one(binarise(condense(sequence)))
    if is_definite(form.steps[0].H):
        return {"condensed": form}
    return {f"condensed, curvature {rho:g}": with_curvature(form, rho) for rho in (1e-3, 1e-1)}


def gurobi_forms(sequence: Sequence) -> dict[str, Sequence]:
    forms = {"sparse": sequence, "condensed": condense(sequence)}
    # The licence that comes with the package takes 200 variables.
    return {name: form for name, form in forms.items() if len(form.names) <= 200}


def wrong_steps(form: Sequence, outcomes: list[Outcome]) -> int:
    """Counts the steps that the peer finished with no point, or with an infeasible or worse one."""
    return sum(
        not o.stopped and (o.x is None or not s.is_solved_by(o.x)) for s, o in zip(form.steps, outcomes, strict=True)
    )


def merit(form: Sequence, outcomes: list[Outcome]) -> tuple[int, float]:
    return wrong_steps(form, outcomes) + sum(o.stopped for o in outcomes), sum(o.seconds for o in outcomes)


def race(forms: dict[str, Sequence], run: Run, limit: float) -> dict[str, Any]:
    """Runs every form, and reports that with the fewest unsolved steps, or else the quickest."""
    runs = {name: list(run(form, limit)) for name, form in forms.items()}
    name = min(runs, key=lambda name: merit(forms[name], runs[name]))
    form, outcomes = forms[name], runs[name]
    times = [[o.seconds for o in outcomes]]
    if sum(times[0]) * REPEATS < REPEAT_SECONDS:
        times += [[o.seconds for o in run(form, limit)] for _ in range(REPEATS - 1)]
    return {
        "form": name,
        "seconds": np.median(times, axis=0).tolist(),
        "stopped": sum(o.stopped for o in outcomes),
        "wrong": wrong_steps(form, outcomes),
    }


def main() -> None:
    sequence, limit, results = read(json.load(sys.stdin)), float(sys.argv[1]), {}
    peers = (("DAQP", "daqp", daqp_forms, daqp_run), ("Gurobi", "gurobipy", gurobi_forms, gurobi_run))
    for peer, module, forms_of, run in peers:
        if find_spec(module) and (forms := forms_of(sequence)):
            results[peer] = race(forms, run, limit)
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    main()
