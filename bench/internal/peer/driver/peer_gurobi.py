"""Gurobi, by its Runtime. It reads a lone problem's file itself, and keeps one model through a sequence."""

from collections.abc import Iterator
from functools import partial

import gurobipy as gp
import numpy as np
from forms import condense
from gurobipy import GRB
from job import INFINITY, Job, Outcome, Sequence, Skip, Variant

PACKAGE = "gurobipy"

STATUSES = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.UNBOUNDED: "unbounded",
    GRB.TIME_LIMIT: "time_limit",
}
LICENSED_VARIABLES = 200  # with a quadratic objective, under the licence that comes with the package
QP_SETTINGS = {"primal simplex": {"Method": 0}, "dual simplex": {"Method": 1}, "careful": {"NumericFocus": 3}}
MIP_SETTINGS = {"no heuristics or cuts": {"Heuristics": 0, "Cuts": 0}}
TOO_LARGE = "over the size that the licence allows"


def optimize(model: gp.Model, sequence: Sequence, limit: float) -> Outcome:
    model.Params.TimeLimit = limit
    try:
        model.optimize()
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise Skip(TOO_LARGE) from error
        raise
    x = sequence.point({v.VarName: v.X for v in model.getVars()}) if model.SolCount else None
    return Outcome(STATUSES.get(model.Status, f"undecided ({model.Status})"), model.Runtime, x, int(model.NodeCount))


def run_copy(pristine: gp.Model, sequence: Sequence, limit: float) -> Iterator[Outcome]:
    yield optimize(pristine.copy(), sequence, limit)


def run_updating(env: gp.Env, sequence: Sequence, limit: float) -> Iterator[Outcome]:
    model, last, n = gp.Model(env=env), sequence.steps[0], len(sequence.names)
    kinds = ["I" if integer else "C" for integer in sequence.integer]
    variables = [model.addVar(vtype=kind, name=name) for kind, name in zip(kinds, sequence.names, strict=True)]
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
            model.setAttr("Start", variables, np.nan_to_num(start, nan=GRB.UNDEFINED).tolist())
        model.update()
        result = optimize(model, sequence, limit)
        x, last = result.x, s
        yield result


def environment(job: Job, settings: dict[str, int]) -> gp.Env:
    try:
        return gp.Env(params={"OutputFlag": 0, "Threads": job.threads, "MIPGap": job.gap, **settings})
    except gp.GurobiError as error:
        raise Skip(f"no licence: {error}") from error


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    choices: dict[str, dict[str, int]] = {"defaults": {}} | (MIP_SETTINGS if sequence.integer.any() else QP_SETTINGS)
    envs = {name: environment(job, settings) for name, settings in choices.items()}
    if not job.closed_loop:
        sequence.require_file()
        models = {name: gp.read(sequence.path, env) for name, env in envs.items()}
        return [Variant(name, sequence, partial(run_copy, model, sequence)) for name, model in models.items()]
    sequence.require_matrices()
    forms = {"condensed": condense(sequence.dense()), "with states": sequence.dense()}
    licensed = {name: form for name, form in forms.items() if len(form.names) <= LICENSED_VARIABLES}
    if not licensed:
        raise Skip(TOO_LARGE)
    return [
        Variant(f"{shape}, {name}", form, partial(run_updating, env, form))
        for shape, form in licensed.items()
        for name, env in envs.items()
    ]
