"""CPLEX, by the wall time of its solve call."""

import time
from collections.abc import Iterator
from functools import partial
from operator import attrgetter

import cplex
from job import Job, Outcome, Sequence, Skip, Variant

PACKAGE = "cplex"

# The codes below 100 are for continuous problems.
STATUSES = {
    1: "optimal",
    101: "optimal",
    102: "optimal",
    2: "unbounded",
    118: "unbounded",
    3: "infeasible",
    103: "infeasible",
    11: "time_limit",
    107: "time_limit",
    108: "time_limit",
}
# Each setting is named by its path below the model's parameters.
QP_SETTINGS = {"primal simplex": {"qpmethod": 1}, "dual simplex": {"qpmethod": 2}}
MIP_SETTINGS = {"no heuristics or cuts": {"mip.strategy.heuristicfreq": -1, "mip.limits.cutpasses": -1}}
REFUSALS = {1016: "over the size that the licence allows", 5002: "needs a convex objective"}


def silenced(model: cplex.Cplex) -> cplex.Cplex:
    model.set_log_stream(None)
    model.set_results_stream(None)
    model.set_warning_stream(None)
    model.set_error_stream(None)
    return model


def run(
    job: Job, pristine: cplex.Cplex, sequence: Sequence, settings: dict[str, int], limit: float
) -> Iterator[Outcome]:
    model = silenced(cplex.Cplex(pristine))
    for path, value in settings.items():
        attrgetter(path)(model.parameters).set(value)
    model.parameters.threads.set(job.threads)
    model.parameters.mip.tolerances.mipgap.set(job.gap)
    model.parameters.timelimit.set(min(limit, model.parameters.timelimit.max()))
    began = time.perf_counter()
    try:
        model.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] in REFUSALS:
            raise Skip(REFUSALS[error.args[2]]) from error
        raise
    seconds, solution = time.perf_counter() - began, model.solution
    code, x = solution.get_status(), None
    status = STATUSES.get(code, f"undecided ({code})")
    if status == "optimal":
        x = sequence.point(dict(zip(model.variables.get_names(), solution.get_values(), strict=True)))
    yield Outcome(status, seconds, x, solution.progress.get_num_nodes_processed() if code > 100 else 0)


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_file()
    pristine = silenced(cplex.Cplex())
    pristine.read(sequence.path)
    choices: dict[str, dict[str, int]] = {"defaults": {}} | (MIP_SETTINGS if sequence.integer.any() else QP_SETTINGS)
    return [Variant(name, sequence, partial(run, job, pristine, sequence, one)) for name, one in choices.items()]
