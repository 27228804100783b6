"""A solver for CVXPY: `problem.solve(solver=miqp.cvxpy.MIQP())`, or `solver="MIQP"` after `register()`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import numpy as np

try:
    import scipy.sparse
    from cvxpy import settings
    from cvxpy.constraints import SOC
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers import defines, utilities
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("miqp.cvxpy needs CVXPY: pip install cvxpy", name=error.name) from error

from . import _norms
from ._results import Result, summary
from ._solver import Solver, solve

if TYPE_CHECKING:
    from ._types import Floats

__all__ = ["MIQP", "register"]

_LIMITS = ("time_limit", "node_limit", "iteration_limit", "memory_limit", "interrupted")
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    **dict.fromkeys(_LIMITS, settings.USER_LIMIT),
}
_OPTIONS_OF_CVXPY = ("use_quad_obj",)
_MOST_VARIABLES = 250_000  # that the solver takes


class _Kept:
    """The solver that a problem keeps for its next solve. A copy or a pickle of the problem starts without one."""

    def __init__(self) -> None:
        self.solver: Solver | None = None
        self.shape = (0, 0)
        self.options: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Kept, ()


class _Answer(Result):
    """A result, with the point and the duals as CVXPY wants them."""

    __slots__ = ("point", "duals")
    point: Floats | None
    duals: Floats | None


class _Interface:
    """What CVXPY's two forms of a problem share."""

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

    def _arguments(self, data: dict[str, Any]) -> tuple[dict[str, Any], list[_norms.Norm]]:
        """Returns the arguments of Solver.update, and the cones that they restate."""
        raise NotImplementedError

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        """Solves the matrices of `apply`. With warm_start, it goes on from the problem's last solve."""
        arguments, norms = self._arguments(data)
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
            start = np.concatenate([data["start"], np.full(len(arguments["f"]) - len(data["start"]), np.nan)])
        result = kept.solver.solve(start)
        if verbose:
            settings.LOGGER.info(summary(result))

        answer = _Answer()
        answer._numbers, answer._variables = result._numbers, result._variables
        duals = result.row_duals
        if result.status == "infeasible" and len(arguments["integers"]) == 0:
            limit = options.get("time_limit")
            duals = _certificate(arguments, None if limit is None else max(limit - result.solve_seconds, 0))
        answer.duals = None if duals is None else 0.0 - duals
        point = None if result.x is None else result.x.copy()
        _norms.complete(norms, point, answer.duals)
        answer.point = None if point is None else point[: len(data["start"])]
        return answer

    def invert(self, solution: _Answer, inverse_data: Any) -> Solution:  # noqa: ANN401
        """Returns a result in CVXPY's terms."""
        status = _STATUSES.get(solution.status, settings.SOLVER_ERROR)
        attributes = {
            settings.SOLVE_TIME: solution.solve_seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        duals = None if solution.duals is None else self._by_constraint(solution.duals, inverse_data)
        if status not in settings.SOLUTION_PRESENT:
            failure = failure_solution(status, attributes)
            failure.dual_vars = duals or {}
            return failure
        if solution.point is None:
            # CVXPY's only statuses without a point would claim that the problem is infeasible or unbounded.
            raise SolverError(f"miqp stopped with the status {solution.status} before it found a feasible point")
        return Solution(status, solution.objective, {self._point_key(inverse_data): solution.point}, duals, attributes)

    def _point_key(self, inverse_data: Any) -> object:  # noqa: ANN401
        return QpSolver.VAR_ID

    def _by_constraint(self, duals: Floats, inverse_data: Any) -> dict[Any, Any]:  # noqa: ANN401
        # The rows are the equalities and then the others, in the order of CVXPY's constraints.
        try:
            constraints = [*inverse_data[QpSolver.EQ_CONSTR], *inverse_data[QpSolver.NEQ_CONSTR]]
        except KeyError:  # Before 1.8, CVXPY splits a QP's vector itself.
            return {QpSolver.DUAL_VAR_ID: duals}
        return utilities.get_dual_values(duals, utilities.extract_dual_value, constraints)


class MIQP(_Interface, QpSolver):
    """Solves CVXPY's LPs and QPs, with or without Boolean and integer variables.

    `problem.solve` passes on the options of `miqp.solve`, such as time_limit and gap. A stop at a limit has
    the status "user_limit", or raises SolverError if no point was found. `problem.solver_stats.extra_stats` is
    the `miqp.Result`, whose objective and bound are those of CVXPY's minimisation.
    """

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:  # noqa: ANN401
        """Returns CVXPY's matrices, with the constant that a relative gap needs and the variables' present values."""
        return _completed(problem, *super().apply(problem))

    def _arguments(self, data: dict[str, Any]) -> tuple[dict[str, Any], list[_norms.Norm]]:
        A = scipy.sparse.vstack([data[settings.A], data[settings.F]], format="csc")
        b = np.concatenate([data[settings.B], data[settings.G]])
        return _arguments(data, data[settings.Q], A, b, len(data[settings.B])), []


class _Conic(_Interface, ConicSolver):
    """What the name "MIQP" stands for when CVXPY has put a problem into conic form."""

    SUPPORTED_CONSTRAINTS: list[Any] = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC]
    MI_SUPPORTED_CONSTRAINTS = SUPPORTED_CONSTRAINTS

    def supports_quad_obj(self) -> bool:
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:  # noqa: ANN401
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS] = problem.lower_bounds, problem.upper_bounds
        return _completed(problem, data, inverse_data)

    def _arguments(self, data: dict[str, Any]) -> tuple[dict[str, Any], list[_norms.Norm]]:
        cones = data[self.DIMS]
        arguments = _arguments(data, data[settings.C], data[settings.A], data[settings.B], cones.zero)
        try:
            return _norms.restate(arguments, cones.soc) if cones.soc else (arguments, [])
        except ValueError as error:
            raise SolverError(str(error)) from None

    def _point_key(self, inverse_data: Any) -> object:  # noqa: ANN401
        return inverse_data[self.VAR_ID]


def register() -> None:
    """Makes CVXPY, and tools built on it such as skfolio, take `solver="MIQP"`. It may be called more than once.

    The name goes after CVXPY's own solvers, so a problem that has a default solver keeps it.
    """
    name = MIQP().name()
    defines.SOLVER_MAP_QP[name], defines.SOLVER_MAP_CONIC[name] = MIQP(), _Conic()
    lists = [getattr(defines, kind + "SOLVERS") for kind in ("QP_", "CONIC_", "MI_")]
    lists += [getattr(defines, f"INSTALLED_{kind}SOLVERS") for kind in ("", "CONIC_", "MI_")]
    # skfolio copies the list when it is imported.
    lists.append(getattr(sys.modules.get("skfolio.optimization.convex._base"), "INSTALLED_SOLVERS", []))
    for names in lists:
        if name not in names:
            names.append(name)


def _completed(
    problem: Any,  # noqa: ANN401
    data: dict[str, Any],
    inverse_data: dict[str, Any],
) -> tuple[dict[str, Any], dict[str, Any]]:
    data[settings.OFFSET] = inverse_data[settings.OFFSET]
    data["start"] = np.concatenate([_present_value(variable) for variable in problem.variables])
    return data, inverse_data


def _present_value(variable: Any) -> np.ndarray:  # noqa: ANN401
    if variable.value is None or scipy.sparse.issparse(variable.value):
        return np.full(variable.size, np.nan)
    return np.ravel(variable.value, order="F")


def _arguments(data: dict[str, Any], q: Floats, A: Any, b: Floats, equalities: int) -> dict[str, Any]:  # noqa: ANN401
    """Returns the arguments of Solver.update for: minimise x'Px/2 + q'x with Ax <= b, the first rows as equalities."""
    n = len(q)
    P = data[settings.P] if settings.P in data else scipy.sparse.csc_matrix((n, n))
    lower, upper = np.full(n, -np.inf), np.full(n, np.inf)
    for bounds, key in ((lower, settings.LOWER_BOUNDS), (upper, settings.UPPER_BOUNDS)):
        if data.get(key) is not None:
            bounds[:] = data[key]
    booleans = np.asarray(data[settings.BOOL_IDX], dtype=np.intp)
    lower[booleans], upper[booleans] = np.maximum(lower[booleans], 0), np.minimum(upper[booleans], 1)
    return {
        "H": (P + P.T) / 2,
        "f": q,
        "A": A,
        "row_lower": np.concatenate([b[:equalities], np.full(len(b) - equalities, -np.inf)]),
        "row_upper": b,
        "lower": lower,
        "upper": upper,
        "integers": np.union1d(booleans, data[settings.INT_IDX]),
        "constant": data[settings.OFFSET],
    }


def _certificate(problem: dict[str, Any], time_limit: float | None) -> Floats | None:
    """Returns multipliers with which the rows and the bounds add up to a contradiction, as in Farkas's lemma.

    They are the duals of the LP that makes the sum of the rows' violations least.
    """
    m, n = problem["A"].shape
    if m == 0 or n + 2 * m > _MOST_VARIABLES:
        return None
    identity = scipy.sparse.identity(m)
    return solve(
        None,
        np.concatenate([np.zeros(n), np.ones(2 * m)]),
        scipy.sparse.hstack([problem["A"], identity, -identity], format="csc"),
        problem["row_lower"],
        problem["row_upper"],
        np.concatenate([problem["lower"], np.zeros(2 * m)]),
        np.concatenate([problem["upper"], np.full(2 * m, np.inf)]),
        time_limit=time_limit,
    ).row_duals
