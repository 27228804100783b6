"""SCIP, by the wall time of its optimize call."""

import time
from collections.abc import Iterator
from functools import partial

import pyscipopt
from job import Job, Outcome, Sequence, Variant

PACKAGE = "pyscipopt"

RENAMED = {"gaplimit": "optimal", "timelimit": "time_limit"}


def run(job: Job, sequence: Sequence, limit: float) -> Iterator[Outcome]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(sequence.path)
    model.setParams({"limits/gap": job.gap, "limits/time": min(limit, model.infinity())})
    began = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - began
    status = RENAMED.get(model.getStatus(), model.getStatus())
    x = sequence.point({v.name: model.getVal(v) for v in model.getVars()}) if status == "optimal" else None
    yield Outcome(status, seconds, x, model.getNTotalNodes())


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    sequence.require_file()
    return [Variant("defaults", sequence, partial(run, job, sequence))]
