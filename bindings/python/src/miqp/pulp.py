"""A solver for PuLP: `problem.solve(miqp.pulp.MIQP())`."""

from __future__ import annotations

import json
import math
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

try:
    import pulp
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("miqp.pulp needs PuLP: pip install pulp", name=error.name) from error

from ._results import summary
from ._solver import read

if TYPE_CHECKING:
    from ._results import Result

__all__ = ["MIQP"]

# PuLP's usual names for the options that it shares with us.
_OPTIONS = {"gapRel": "gap", "gapAbs": "abs_gap", "maxNodes": "node_limit"}
# The members of LpSolveStatus, from PuLP 4 on.
_STATUSES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time_limit": "TimeLimit",
    "node_limit": "NodeLimit",
    "iteration_limit": "IterationLimit",
    "memory_limit": "MemoryLimit",
    "interrupted": "Interrupted",
    "numerical_error": "NumericalError",
}


class MIQP(pulp.LpSolver):
    """Solves PuLP's problems, with their special ordered sets.

    Args:
        mip: If False, solve the relaxation.
        msg: Print a line on how the solve ended.
        timeLimit: In seconds.
        warmStart: Begin from the variables' values.
        **options: gapRel, gapAbs and maxNodes, as for PuLP's other solvers, and those of `miqp.solve`,
            such as threads. With fixed_duals, a problem with integers gets its `pi` and `dj`.

    Attributes:
        result: The `miqp.Result` of the last solve, with the bound and the gap.
    """

    name = "MIQP"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        warmStart: bool = False,
        **options: object,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, warmStart=warmStart)
        self.optionsDict.update({name: value for name, value in options.items() if value is not None})
        self.result: Result | None = None

    def available(self) -> bool:
        """Returns True, since the solver is in this package."""
        return True

    def copy(self) -> MIQP:
        """Returns a solver with the same options."""
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> Any:  # noqa: ANN401
        """Solves a problem, and gives it the values. Returns its status, or from PuLP 4 on the statistics."""
        began = (time.monotonic(), time.process_time()) if _is_old() else pulp.apis.core.clocks()
        options = {_OPTIONS.get(name, name): value for name, value in self.optionsDict.items()}
        variables, constraints, sets = _parts(lp)
        start = None
        if options.pop("warmStart"):
            start = [_start(variable) for variable in variables]
        with tempfile.TemporaryDirectory() as folder:  # Only a file can state sets.
            path = Path(folder, "problem.json")
            path.write_text(json.dumps(_matrices(lp, variables, constraints, sets if self.mip else [], self.mip)))
            with read(path, **{"time_limit": self.timeLimit, **options}) as solver:
                self.result = result = solver.solve(start)
        if self.msg:
            print(summary(result))
        _assign(result, variables, constraints)
        if _is_old():
            lp.assignStatus(*_old_status(result))
            return lp.status
        status, bound = pulp.LpSolveStatus[_STATUSES[result.status]], result.bound
        return self.buildStats(
            lp, status, result.x is not None, start=began, best_bound=bound if math.isfinite(bound) else None
        )


def _is_old() -> bool:
    return not hasattr(pulp.LpSolver, "buildStats")


def _start(variable: Any) -> float:  # noqa: ANN401
    if variable.lowBound is not None and variable.lowBound == variable.upBound:
        return variable.lowBound
    return math.nan if variable.varValue is None else variable.varValue


def _parts(lp: Any) -> tuple[list[Any], list[Any], list[tuple[int, dict[Any, float]]]]:  # noqa: ANN401
    """Returns the variables, the constraints, and each set's type and weights."""
    constraints = lp.constraints() if callable(lp.constraints) else list(lp.constraints.values())
    first, second = (lp.sos1, lp.sos2) if _is_old() else lp._sos_dicts_for_xpress()
    sets = [(kind, weights) for kind, group in ((1, first), (2, second)) for weights in group.values()]
    if not _is_old():
        return lp.exported_variables(), constraints, sets
    variables = [*lp.variables(), *(variable for _, weights in sets for variable in weights)]
    return list({hash(variable): variable for variable in variables}.values()), constraints, sets


def _matrices(
    lp: Any,  # noqa: ANN401
    variables: list[Any],
    constraints: list[Any],
    sets: list[tuple[int, dict[Any, float]]],
    mip: bool,
) -> dict[str, Any]:
    """Returns the problem as a JSON model. A variable is known by its hash, since its == makes a constraint."""
    columns = {hash(variable): j for j, variable in enumerate(variables)}
    costs = [0.0] * len(variables)
    for variable, cost in lp.objective.items():
        if cost != 0:
            costs[columns[hash(variable)]] = float(cost)
    terms = [(i, columns[hash(v)], float(a)) for i, row in enumerate(constraints) for v, a in row.items() if a != 0]

    def numbers(bounds: Any) -> list[float | None]:  # noqa: ANN401
        return [None if bound is None else float(bound) for bound in bounds]

    rows = {
        "A": {key: [term[k] for term in terms] for k, key in enumerate(("rows", "columns", "values"))},
        "row_lower": numbers(row.getLb() for row in constraints),
        "row_upper": numbers(row.getUb() for row in constraints),
    }
    return {
        "version": 1,
        "index_base": 0,
        "sense": "maximize" if lp.sense == pulp.LpMaximize else "minimize",
        "f": costs,
        "constant": float(lp.objective.constant),
        "lower": numbers(variable.lowBound for variable in variables),
        "upper": numbers(variable.upBound for variable in variables),
        "integers": [j for j, variable in enumerate(variables) if mip and variable.cat == pulp.LpInteger],
        "sos": [
            {"type": kind, "members": [columns[hash(v)] for v, _ in sorted(weights.items(), key=lambda pair: pair[1])]}
            for kind, weights in sets
        ],
        **(rows if constraints else {}),
    }


def _assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    """What the solve did not find is None, though PuLP 4 then keeps the duals of an earlier solve."""

    def listed(values: Any, count: int) -> list[Any]:  # noqa: ANN401
        return [None] * count if values is None else values.tolist()

    count = len(variables)
    for variable, value, cost in zip(variables, listed(result.x, count), listed(result.reduced_costs, count)):
        variable.varValue, variable.dj = value, cost
    for row, price in zip(constraints, listed(result.row_duals, len(constraints))):
        excess = None if result.x is None else row.value()
        row.pi, row.slack = price, None if excess is None else 0.0 - excess


def _old_status(result: Result) -> tuple[int, int]:
    """Before PuLP 4, a stop at a limit with a point is "Optimal", and only the solution's status tells it from one."""
    if result.status == "infeasible":
        return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
    if result.status == "unbounded":
        return pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded
    if result.x is None:
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
    if result.status == "numerical_error":
        return pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible
    is_proved = result.status == "optimal"
    return pulp.LpStatusOptimal, pulp.LpSolutionOptimal if is_proved else pulp.LpSolutionIntegerFeasible
