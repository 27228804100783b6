"""A solver for CVXPY: `problem.solve(solver=miqp.cvxpy.MIQP())`."""

from __future__ import annotations

from typing import Any

import numpy as np

try:
    import scipy.sparse
    from cvxpy import settings
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers import utilities
    from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("miqp.cvxpy needs CVXPY: pip install cvxpy", name=error.name) from error

from ._results import Result
from ._solver import Solver

__all__ = ["MIQP"]

_LIMITS = ("time_limit", "node_limit", "iteration_limit", "memory_limit", "interrupted")
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    **dict.fromkeys(_LIMITS, settings.USER_LIMIT),
}
_OPTIONS_OF_CVXPY = ("use_quad_obj",)


class _Kept:
    """The solver that a problem keeps for its next solve. A copy or a pickle of the problem starts without one."""

    def __init__(self) -> None:
        self.solver: Solver | None = None
        self.shape = (0, 0)
        self.options: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Kept, ()


class MIQP(QpSolver):
    """Solves CVXPY's LPs and QPs, with or without Boolean and integer variables.

    `problem.solve` passes on the options of `miqp.solve`, such as time_limit and gap. A stop at a limit has
    the status "user_limit", or raises SolverError if no point was found. `problem.solver_stats.extra_stats` is
    the `miqp.Result`, whose objective and bound are those of CVXPY's minimisation.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True

    # CVXPY compiles a problem again, and drops its warm start, for a solver that differs from the last.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        """Returns the name under which CVXPY reports this solver."""
        return "MIQP"

    def import_solver(self) -> None:
        """Does nothing, since the solver is in this package."""

    def cite(self, data: dict[str, Any]) -> str:
        """Returns the paper of the method, in BibTeX."""
        return (
            '@article{arnstrom2022daqp, author={Arnstr{\\"o}m, Daniel and Bemporad, Alberto and Axehill, Daniel},\n'
            "  title={A Dual Active-Set Solver for Embedded Quadratic Programming Using Recursive {LDL}$^T$ Updates},\n"
            "  journal={IEEE Transactions on Automatic Control}, volume={67}, number={8}, year={2022}}"
        )

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:  # noqa: ANN401
        """Returns CVXPY's matrices, with the constant that a relative gap needs and the variables' present values."""
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        data["start"] = np.concatenate([_present_value(variable) for variable in problem.variables])
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        """Solves the matrices of `apply`. With warm_start, it goes on from the problem's last solve."""
        arguments = _arguments(data)
        options = {name: value for name, value in solver_opts.items() if name not in _OPTIONS_OF_CVXPY}
        kept = _Kept() if solver_cache is None else solver_cache.setdefault(self.name(), _Kept())
        start = None
        if warm_start and kept.solver is not None and kept.shape == arguments["A"].shape:
            # An option applies to one solve, as it does for CVXPY's own solvers.
            kept.solver.update(**arguments, **{**dict.fromkeys(kept.options), **options})
        else:
            kept.solver, kept.shape = Solver._blank(None, arguments["f"], arguments["A"], False), arguments["A"].shape
            kept.solver.update(**arguments, **options)
            if warm_start and data[settings.PARAM_PROB].parameters:
                kept.solver._handle.prepare()
        kept.options = tuple(options)
        if warm_start and np.isfinite(data["start"]).any():
            start = data["start"]
        result = kept.solver.solve(start)
        if verbose:
            settings.LOGGER.info(
                f"miqp: {result.status}, with objective {result.objective:.10g} and bound {result.bound:.10g}, "
                f"after {result.nodes} nodes and {result.solve_seconds:.3g} seconds"
            )
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Solution:  # noqa: ANN401
        """Returns a result in CVXPY's terms."""
        status = _STATUSES.get(solution.status, settings.SOLVER_ERROR)
        attributes = {
            settings.SOLVE_TIME: solution.solve_seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, attributes)
        if solution.x is None:
            # CVXPY's only statuses without a point would claim that the problem is infeasible or unbounded.
            raise SolverError(f"miqp stopped with the status {solution.status} before it found a feasible point")
        duals = self._duals(solution, inverse_data)
        return Solution(status, solution.objective, {self.VAR_ID: solution.x}, duals, attributes)

    def _duals(self, solution: Result, inverse_data: Any) -> dict[Any, Any] | None:  # noqa: ANN401
        if solution.row_duals is None or inverse_data[self.IS_MIP]:
            return None
        # The rows are the equalities and then the inequalities, in the order of CVXPY's constraints.
        duals = 0.0 - solution.row_duals
        try:
            constraints = [*inverse_data[self.EQ_CONSTR], *inverse_data[self.NEQ_CONSTR]]
        except KeyError:  # Before 1.8, CVXPY splits the vector itself.
            return {self.DUAL_VAR_ID: duals}
        return utilities.get_dual_values(duals, utilities.extract_dual_value, constraints)


def _present_value(variable: Any) -> np.ndarray:  # noqa: ANN401
    if variable.value is None or scipy.sparse.issparse(variable.value):
        return np.full(variable.size, np.nan)
    return np.ravel(variable.value, order="F")


def _arguments(data: dict[str, Any]) -> dict[str, Any]:
    """Returns the arguments of Solver.update for: minimise x'Px/2 + q'x with Ax = b and Fx <= g."""
    P, b, g, n = data[settings.P], data[settings.B], data[settings.G], len(data[settings.Q])
    lower, upper = np.full(n, -np.inf), np.full(n, np.inf)
    for bounds, key in ((lower, settings.LOWER_BOUNDS), (upper, settings.UPPER_BOUNDS)):
        if data.get(key) is not None:
            bounds[:] = data[key]
    booleans = np.asarray(data[settings.BOOL_IDX], dtype=np.intp)
    lower[booleans], upper[booleans] = np.maximum(lower[booleans], 0), np.minimum(upper[booleans], 1)
    return {
        "H": (P + P.T) / 2,
        "f": data[settings.Q],
        "A": scipy.sparse.vstack([data[settings.A], data[settings.F]], format="csc"),
        "row_lower": np.concatenate([b, np.full(len(g), -np.inf)]),
        "row_upper": np.concatenate([b, g]),
        "lower": lower,
        "upper": upper,
        "integers": np.union1d(booleans, data[settings.INT_IDX]),
        "constant": data[settings.OFFSET],
    }
