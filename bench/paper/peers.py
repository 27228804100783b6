"""Solve a job of bench/paper with one peer: peers.py JOB.json OUTCOMES.json."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

INFINITY = 1e30
# A slow peer stops repeating a family after this long.
PATIENCE_SECONDS = 0.5


@dataclass
class Step:
    """The vectors of one QP. Bounds on the variables come before those on the rows."""

    f: Array
    lower: Array
    upper: Array


@dataclass
class Family:
    """QPs that share H and A, and the settings for the two DAQP variants."""

    h: Array
    a: Array
    steps: list[Step]
    tolerance: float
    proximal: float
    cold: bool
    with_setup: bool


# The solution, or None if the peer reported no optimum, and the seconds it took.
Outcome = tuple[Array | None, float]


def unclamped(bounds: Array) -> Array:
    return np.where(np.abs(bounds) >= INFINITY, np.copysign(np.inf, bounds), bounds)


def run_daqp(family: Family) -> list[Outcome]:
    """DAQP's own timer, which leaves out the update of f and the bounds."""
    import daqp

    settings = {
        "primal_tol": family.tolerance,
        "eps_prox": family.proximal,
        "eta_prox": float(np.sqrt(np.finfo(float).eps)),
        # At its default of 1e-11 DAQP takes the aircraft's H for singular from N = 25, and most steps fail.
        "zero_tol": 1e-15,
    }
    first = family.steps[0]
    # Without any simple bound, DAQP is faster when it is not told of them.
    n = len(first.f)
    free = np.all(first.upper[:n] >= INFINITY) and np.all(first.lower[:n] <= -INFINITY)
    skip = n if free else 0
    model = daqp.Model()
    model.settings = settings
    flag, setup_seconds = model.setup(family.h, first.f, family.a, first.upper[skip:], first.lower[skip:])
    if flag < 0:
        return [(None, setup_seconds)] * len(family.steps)
    outcomes: list[Outcome] = []
    for k, step in enumerate(family.steps):
        if k > 0:
            sense = np.zeros(len(step.upper) - skip, dtype=np.intc) if family.cold else None
            model.update(f=step.f, bupper=step.upper[skip:], blower=step.lower[skip:], sense=sense)
        x, _, flag, info = model.solve()
        seconds = info["solve_time"] + (setup_seconds if k == 0 and family.with_setup else 0.0)
        outcomes.append((x.copy() if flag > 0 else None, seconds))
    return outcomes


def run_osqp(family: Family) -> list[Outcome]:
    """OSQP with its default tolerances, by its own timer of the solve alone."""
    import osqp
    from scipy import sparse

    first = family.steps[0]
    rows = sparse.csc_matrix(np.vstack([np.eye(len(first.f)), family.a]))
    solver = osqp.OSQP()
    solver.setup(sparse.triu(family.h, format="csc"), first.f, rows, first.lower, first.upper, verbose=False)
    outcomes: list[Outcome] = []
    for step in family.steps:
        solver.update(q=step.f, l=step.lower, u=step.upper)
        result = solver.solve(raise_error=False)
        outcomes.append((result.x.copy() if result.info.status == "solved" else None, result.info.solve_time))
    return outcomes


def run_qpoases(family: Family) -> list[Outcome]:
    """qpOASES by CasADi's timer of its plug-in, which passes H and A anew at each step."""
    import casadi

    m, n = family.a.shape
    shapes = {"h": casadi.Sparsity.dense(n, n), "a": casadi.Sparsity.dense(m, n)}
    options: dict[str, Any] = {
        "printLevel": "none",
        "record_time": True,
        "error_on_fail": False,
        "hessian_type": "posdef",
    }
    solver = casadi.conic("qp", "qpoases", shapes, options)
    h, a = casadi.DM(family.h), casadi.DM(family.a)
    outcomes: list[Outcome] = []
    for step in family.steps:
        lower, upper = unclamped(step.lower), unclamped(step.upper)
        result = solver(h=h, a=a, g=step.f, lbx=lower[:n], ubx=upper[:n], lba=lower[n:], uba=upper[n:])
        stats = solver.stats()
        outcomes.append((result["x"].full().ravel() if stats["success"] else None, stats["t_wall_solver"]))
    return outcomes


def run_hpipm(family: Family) -> list[Outcome]:
    """HPIPM's dense solver, which has no timer: the clock is read around the one foreign call."""
    from hpipm import DenseQP

    first = family.steps[0]
    qp = DenseQP(family.h, family.a, unclamped(first.lower), unclamped(first.upper))
    return [qp.solve(step.f, unclamped(step.lower), unclamped(step.upper)) for step in family.steps]


PEERS: dict[str, Callable[[Family], list[Outcome]]] = {
    "daqp": run_daqp,
    "osqp": run_osqp,
    "qpoases": run_qpoases,
    "hpipm": run_hpipm,
}


def read_family(job: dict[str, Any], raw: dict[str, Any]) -> Family:
    steps = [Step(*(np.array(step[key], dtype=float) for key in ("f", "lower", "upper"))) for step in raw["steps"]]
    h, a = (np.array(raw[key], dtype=float).reshape(-1, len(steps[0].f)) for key in ("h", "a"))
    solver = job["solver"]
    return Family(h, a, steps, job["tolerance"], solver["proximal"], solver["cold"], job["with_setup"])


def measure(peer: Callable[[Family], list[Outcome]], family: Family, repeats: int) -> list[dict[str, Any]]:
    passes: list[list[Outcome]] = []
    deadline = time.monotonic() + PATIENCE_SECONDS
    while len(passes) < repeats and (not passes or time.monotonic() < deadline):
        passes.append(peer(family))
    medians = np.median([[seconds for _, seconds in one] for one in passes], axis=0)
    return [
        {"x": x.tolist() if x is not None and np.all(np.isfinite(x)) else None, "seconds": float(seconds)}
        for (x, _), seconds in zip(passes[0], medians, strict=True)
    ]


def main(job_path: str, outcomes_path: str) -> None:
    job = json.loads(Path(job_path).read_text())
    peer = PEERS[job["solver"]["peer"]]
    outcomes = [one for raw in job["families"] for one in measure(peer, read_family(job, raw), job["repeats"])]
    Path(outcomes_path).write_text(json.dumps(outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
