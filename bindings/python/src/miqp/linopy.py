"""A solver for linopy and PyPSA: after `miqp.linopy.register()`, they take `solver_name="miqp"`."""

from __future__ import annotations

import enum
import functools
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

try:
    from linopy import constants, solvers
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("miqp.linopy needs linopy: pip install linopy", name=error.name) from error

from ._results import summary
from ._solver import read

if TYPE_CHECKING:
    from ._results import Result

if not hasattr(solvers, "_SOLVER_PROBE_ORDER") or not hasattr(solvers, "_solution_from_names"):
    raise ImportError("miqp.linopy does not know this release's way to add a solver; it is made for linopy 0.10")

__all__ = ["register"]

_NAME = "miqp"
_CONDITIONS = {
    "node_limit": "terminated_by_limit",
    "memory_limit": "terminated_by_limit",
    "interrupted": "terminated_by_limit",
    "numerical_error": "internal_solver_error",
}
_FEATURES = (
    "INTEGER_VARIABLES",
    "QUADRATIC_OBJECTIVE",
    "SOS_CONSTRAINTS",
    "INDICATOR_CONSTRAINTS",
    "SEMI_CONTINUOUS_VARIABLES",
    "LP_FILE_NAMES",
    "READ_MODEL_FROM_FILE",
    "SOLUTION_FILE_NOT_NEEDED",
    "MIP_DUAL_BOUND_REPORT",
)

_log = logging.getLogger("linopy.solvers")


class MIQP(solvers.Solver):
    """Solves the LP or MPS file that linopy writes, with the options of `miqp.solve`."""

    display_name = _NAME
    features = frozenset(solvers.SolverFeature[name] for name in _FEATURES)

    @classmethod
    @functools.lru_cache(maxsize=None)
    def is_available(cls) -> bool:
        """Returns True, since the solver is in this package."""
        return True

    def _run_file(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: object,
    ) -> constants.Result:
        if warmstart_fn or basis_fn:
            _log.warning("miqp neither reads nor writes a basis")
        options = dict(self.options)
        to_console = options.pop("log_to_console", False)  # which PyPSA hands to every solver
        solver = read(Path(self._problem_fn or ""), **options)
        result = solver.solve()
        (print if to_console else _log.info)(summary(result))
        if log_fn:
            with open(log_fn, "a") as log:
                print(summary(result), file=log)
        solution = constants.Solution()
        if result.x is not None:
            solution.objective = result.objective
            solution.primal = solvers._solution_from_names(result.x, solver.variable_names, self._n_vars)
            if solution_fn:
                lines = (f"{name} {value!r}\n" for name, value in zip(solver.variable_names, result.x.tolist()))
                solution_fn.write_text(f"# Objective value = {result.objective!r}\n" + "".join(lines), encoding="utf-8")
        if result.row_duals is not None:
            solution.dual = self._duals(result.row_duals, solver.row_names)
        report = constants.SolverReport(runtime=result.solve_seconds, mip_gap=result.gap, dual_bound=result.bound)
        return self._make_result(_status(result), solution, solver_model=solver, report=report)

    def _duals(self, values: Any, names: tuple[str, ...]) -> Any:  # noqa: ANN401
        """Leaves out the indicator rows, which linopy names in another way and gives no duals."""
        plain = [i for i, name in enumerate(names) if not name.startswith("ic") or "#" in name]
        return solvers._solution_from_names(np.take(values, plain), [names[i] for i in plain], self._n_cons)


def _status(result: Result) -> constants.Status:
    status = constants.Status.from_termination_condition(_CONDITIONS.get(result.status, result.status))
    status.legacy_status = result.status
    if status.is_ok and result.x is None:  # linopy takes every limit to have left a point.
        status.status = constants.SolverStatus.warning
    return status


def register() -> None:
    """Adds "miqp" to linopy's solvers, after its own, so that the default stays. It may be called more than once."""
    if _NAME in solvers._SOLVER_PROBE_ORDER:
        return
    # linopy has no hook for this. It finds a solver's class through these names of its module.
    members = {member.name: member.value for member in solvers.SolverName}
    vars(solvers).update(
        MIQP=MIQP,
        SolverName=enum.Enum("SolverName", {**members, "MIQP": _NAME}, module=solvers.__name__),
        _SOLVER_PROBE_ORDER=(*solvers._SOLVER_PROBE_ORDER, _NAME),
    )
    solvers.QUADRATIC_SOLVERS.append(_NAME)
    solvers.NO_SOLUTION_FILE_SOLVERS.append(_NAME)
    type(solvers.quadratic_solvers)._filter = frozenset(solvers.QUADRATIC_SOLVERS)
    for names in (solvers.available_solvers, solvers.quadratic_solvers, solvers.licensed_solvers):
        names.refresh()
