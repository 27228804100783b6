"""Times one peer on one problem: the peer's name is the argument, and peers.go writes the request.

No time includes reading the file or building Python objects.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from typing import Any

Request = dict[str, Any]


@dataclass
class Run:
    status: str
    seconds: float = 0.0
    nodes: int = 0
    objective: float = 0.0
    x: dict[str, float] = field(default_factory=dict)
    note: str = ""
    version: str = ""


class Skip(Exception):
    """The peer does not take this problem."""


def gurobi(request: Request) -> Callable[[], Run]:
    import gurobipy
    from gurobipy import GRB

    statuses = {
        GRB.OPTIMAL: "optimal",
        GRB.INFEASIBLE: "infeasible",
        GRB.UNBOUNDED: "unbounded",
        GRB.TIME_LIMIT: "time_limit",
    }
    parameters = {"Threads": request["threads"], "MIPGap": request["gap"], "TimeLimit": request["time_limit"]}
    try:
        environment = gurobipy.Env(params={"OutputFlag": 0, **parameters})
    except gurobipy.GurobiError as error:
        raise Skip(f"no licence: {error}") from error
    pristine = gurobipy.read(request["path"], environment)

    def solve() -> Run:
        model = pristine.copy()
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise Skip("over the size that the licence allows") from error
            raise
        run = Run(statuses.get(model.Status, f"undecided ({model.Status})"), model.Runtime, int(model.NodeCount))
        if run.status == "optimal":
            run.objective, run.x = model.ObjVal, {v.VarName: v.X for v in model.getVars()}
        return run

    return solve


def scip(request: Request) -> Callable[[], Run]:
    import pyscipopt

    statuses = {
        "optimal": "optimal",
        "gaplimit": "optimal",
        "infeasible": "infeasible",
        "unbounded": "unbounded",
        "timelimit": "time_limit",
    }

    def solve() -> Run:
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(request["path"])
        model.setParam("limits/gap", request["gap"])
        model.setParam("limits/time", request["time_limit"])
        began = time.perf_counter()
        model.optimize()
        seconds = time.perf_counter() - began
        run = Run(statuses.get(model.getStatus(), model.getStatus()), seconds, model.getNTotalNodes())
        if run.status == "optimal":
            run.objective, run.x = model.getObjVal(), {v.name: model.getVal(v) for v in model.getVars()}
        return run

    return solve


def daqp(request: Request) -> Callable[[], Run]:
    import daqp as solver
    import numpy as np

    binary_sense, equality_sense, curvature = 16, 5, 1e-3
    statuses = {1: "optimal", 2: "optimal", -1: "infeasible", -3: "unbounded", -4: "iteration_limit", -7: "time_limit"}
    problem = request["arrays"]
    if problem is None:
        raise Skip("takes no indicator rows, sets or semi-continuous variables")
    lower, upper, binaries = np.array(problem["lower"]), np.array(problem["upper"]), problem["integers"] or []
    if any(upper[j] - lower[j] > 1 for j in binaries):
        raise Skip("takes no integers but binaries")
    n = len(problem["costs"])

    def dense(rows: int, entries: list[list[float]] | None) -> np.ndarray:
        matrix = np.zeros((rows, n))
        for i, j, value in entries or []:
            matrix[int(i), int(j)] += value
        return matrix

    costs, products = np.array(problem["costs"], float), dense(n, problem["products"])
    rows = dense(len(lower) - n, problem["matrix"])
    sign = -1.0 if problem["maximize"] else 1.0
    hessian, linear = sign * (products + products.T), sign * costs

    def definite() -> bool:
        eigenvalues = np.linalg.eigvalsh(hessian)
        return bool(eigenvalues[0] > 1e-12 * max(1.0, eigenvalues[-1]))

    # Its search needs a definite Hessian. Adding c (x - l)(x - u) changes the value of no integer point.
    if binaries and not definite():
        hessian[binaries, binaries] += 2 * curvature
        linear[binaries] -= curvature * (lower[binaries] + upper[binaries])
        if not definite():
            raise Skip("needs a definite Hessian when there are binaries")
    sense = np.zeros(len(lower), np.intc)
    sense[binaries] = binary_sense
    sense[lower == upper] = equality_sense
    # Bounds that are all infinite would only cost it time.
    used = slice(n if max(lower[:n]) <= -1e30 and min(upper[:n]) >= 1e30 else 0, None)
    lower, upper, sense = lower[used].astype(float), upper[used].astype(float), sense[used]
    settings = {"rel_subopt": request["gap"], "time_limit": request["time_limit"], "iter_limit": 10**6}

    def solve() -> Run:
        began = time.perf_counter()
        x, _, flag, info = solver.solve(hessian, linear, rows, upper, lower, sense.copy(), **settings)
        # It reports no time when it stops during set-up.
        seconds = info["setup_time"] + info["solve_time"] or time.perf_counter() - began
        run = Run(statuses.get(flag, f"undecided ({flag})"), seconds, int(info["nodes"]))
        if run.status == "optimal" and run.seconds >= request["time_limit"]:
            run.status = "time_limit"
        if run.status == "optimal":
            run.objective = float(problem["constant"] + costs @ x + x @ products @ x)
            run.x = dict(zip(problem["names"], map(float, x), strict=True))
        return run

    return solve


PEERS = {"daqp": (daqp, "daqp"), "gurobi": (gurobi, "gurobipy"), "scip": (scip, "pyscipopt")}


def measure(peer: str, request: Request) -> Run:
    prepare, package = PEERS[peer]
    try:
        solve = prepare(request)
        run = solve()
    except ImportError as error:
        return Run("skipped", note=f"{error.name} is not installed")
    except Skip as reason:
        return Run("skipped", note=str(reason))
    times = [run.seconds]
    while sum(times) < request["budget"] and len(times) < request["max_repeats"]:
        times.append(solve().seconds)
    run.seconds, run.version = statistics.median(times), f"{package} {version(package)}"
    return run


if __name__ == "__main__":
    print("\n" + json.dumps(asdict(measure(sys.argv[1], json.load(sys.stdin))), allow_nan=False))
