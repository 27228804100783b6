"""HiGHS, by the wall time of its run call, on linear models only."""

import time
from collections.abc import Iterator
from functools import partial

import highspy
from job import Job, Outcome, Sequence, Skip, Variant

PACKAGE = "highspy"

STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kTimeLimit: "time_limit",
}


def run(job: Job, sequence: Sequence, limit: float) -> Iterator[Outcome]:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", job.threads)
    solver.setOptionValue("mip_rel_gap", job.gap)
    solver.setOptionValue("time_limit", float(limit))
    solver.readModel(sequence.path)
    began = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - began
    status, x = STATUSES.get(solver.getModelStatus(), "failed"), None
    if status == "optimal":
        x = sequence.point(dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)))
    yield Outcome(status, seconds, x, max(solver.getInfo().mip_node_count, 0))


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_file()
    sequence.require_matrices()
    if sequence.steps[0].H.count_nonzero():
        raise Skip("takes only linear models")
    return [Variant("defaults", sequence, partial(run, job, sequence))]
