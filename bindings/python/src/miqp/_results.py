"""What solves and steps return. Each wraps a report, one array from the library, and takes it apart only when asked."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ._types import Floats, Status

_STATUSES: tuple[Status, ...] = (
    "optimal",
    "infeasible",
    "unbounded",
    "time_limit",
    "node_limit",
    "iteration_limit",
    "memory_limit",
    "interrupted",
    "numerical_error",
)
_COUNTS = (
    "early_cuts",
    "lookahead_cuts",
    "propagated",
    "factors_reused",
    "factors_rebuilt",
    "conflicts",
    "recoveries",
    "cuts",
    "workers",
)
_ENGINES = ("auto", "dense", "sparse")
# The numbers with which every report begins.
SUMMARY = ("status", "objective", "bound", "gap", "nodes", "iterations", "solve_seconds", *_COUNTS, "engine")
# A solve's report goes on with x. Its appendix has the reduced costs, the row duals and a count of warnings.
FIRST_OF_X = len(SUMMARY)


class _Outcome:
    # There is no __init__, which would cost a step a microsecond. The maker fills the slots.
    __slots__ = ("_numbers",)
    _numbers: Floats

    @property
    def status(self) -> Status:
        """How the search ended, in the command line's words: "optimal", "infeasible", "time_limit" and so on."""
        return _STATUSES[int(self._numbers.item(0)) - 1]

    @property
    def objective(self) -> float:
        """The value of the best point or plan. Without one it is inf, or -inf when maximising."""
        return self._numbers.item(1)

    @property
    def bound(self) -> float:
        """A value on which no feasible point improves. It may be infinite."""
        return self._numbers.item(2)

    @property
    def gap(self) -> float:
        """|objective - bound| / |objective|."""
        return self._numbers.item(3)

    @property
    def nodes(self) -> int:
        """The relaxations solved in the tree."""
        return int(self._numbers.item(4))

    @property
    def iterations(self) -> int:
        """The iterations of all the relaxations."""
        return int(self._numbers.item(5))

    @property
    def solve_seconds(self) -> float:
        """The wall time of the solve or the step, inside the library."""
        return self._numbers.item(6)

    @property
    def stats(self) -> dict[str, int | str]:
        """Finer counts of the work, and the engine that did it, with the keys of the command line's "stats"."""
        counts = {name: int(self._numbers.item(SUMMARY.index(name))) for name in _COUNTS}
        return {**counts, "engine": _ENGINES[int(self._numbers.item(SUMMARY.index("engine")))]}


class Result(_Outcome):
    """The outcome of a solve. Later solves do not change it."""

    __module__ = "miqp"
    __slots__ = ("_variables",)
    _variables: int

    @property
    def x(self) -> Floats | None:
        """The best point found, or None. Its integers are exact, and it has been checked on the model."""
        x = self._numbers[FIRST_OF_X : FIRST_OF_X + self._variables]
        if self._variables == 0:
            return x if math.isfinite(self.objective) else None
        return None if math.isnan(x.item(0)) else x

    @property
    def reduced_costs(self) -> Floats | None:
        """The rate at which the objective changes as each variable's active bound rises.

        It is None unless the problem was solved to optimality and has nothing discrete in it, or fixed_duals was set.
        """
        costs = self._numbers[FIRST_OF_X + self._variables :][: self._variables]
        return None if len(costs) == 0 or math.isnan(costs.item(0)) else costs

    @property
    def row_duals(self) -> Floats | None:
        """The same for the rows, so that H @ x + f equals A.T @ row_duals + reduced_costs."""
        return None if self.reduced_costs is None else self._numbers[FIRST_OF_X + 2 * self._variables : -1]

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, objective={self.objective}, gap={self.gap:.3g}, x={self.x!r})"


def summary(result: Result) -> str:
    """Returns a line for a modelling tool's log."""
    return (
        f"miqp: {result.status}, with objective {result.objective:.10g} and bound {result.bound:.10g}, "
        f"after {result.nodes} nodes and {result.solve_seconds:.3g} seconds"
    )


class Trajectory(NamedTuple):
    """Where a plan has the stages of one group of signals."""

    start: int
    stages: int
    names: tuple[str, ...]


class PlanLayout(NamedTuple):
    """What the plans of one controller share."""

    input: slice
    trajectories: dict[str, Trajectory]
    mode_names: dict[str, tuple[str, ...]]
    # A plan that release 1.0 pickled has neither of these.
    state: slice | None = None
    safe: int | None = None


class Plan(_Outcome):
    """The outcome of a step. Later steps do not change it.

    The trajectories have a row for each stage and a column for each signal, and `plan["speed"]` is one column.
    They are None if the step found no feasible plan, and so is `input` unless the plant has a safe one.
    """

    __module__ = "miqp"
    __slots__ = ("_layout",)
    _layout: PlanLayout

    @property
    def input(self) -> Floats | None:
        """The input to apply now, in the order of the plant."""
        values = self._numbers[self._layout.input]
        return None if math.isnan(values.item(0)) else values

    @property
    def safe(self) -> bool:
        """Whether no plan was found, and `input` is what the plant declares to be safe."""
        return self._layout.safe is not None and self._numbers.item(self._layout.safe) == 1

    @property
    def state(self) -> Floats | None:
        """The state that the step took: the one given, or the estimate from a measurement. It needs no plan."""
        if self._layout.state is None:
            return None if self.states is None else self.states[0]
        return self._numbers[self._layout.state]

    def _trajectory(self, group: str) -> Floats | None:
        if (self.input is None or self.safe) and group != "disturbances":
            return None
        start, stages, names = self._layout.trajectories[group]
        return self._numbers[start : start + stages * len(names)].reshape(stages, len(names))

    @property
    def states(self) -> Floats | None:
        """The predicted states, for stages 0 to N."""
        return self._trajectory("states")

    @property
    def inputs(self) -> Floats | None:
        """The planned inputs, for stages 0 to N - 1."""
        return self._trajectory("inputs")

    @property
    def auxiliaries(self) -> Floats | None:
        """The auxiliaries, for stages 0 to N - 1."""
        return self._trajectory("auxiliaries")

    @property
    def outputs(self) -> Floats | None:
        """The outputs, for stages 0 to N. At N, one that involves an input or an auxiliary is NaN."""
        return self._trajectory("outputs")

    @property
    def disturbances(self) -> Floats | None:
        """The disturbances that the step assumed, estimates included, for stages 0 to N. They need no plan."""
        return self._trajectory("disturbances")

    @property
    def modes(self) -> dict[str, list[str | None]] | None:
        """For each switch, its mode at stages 0 to N. It is None at the end where the switch does not apply."""
        indices = self._trajectory("modes")
        if indices is None:
            return None
        return {
            switch: [names[index] if index >= 0 else None for index in column.astype(np.intp)]
            for (switch, names), column in zip(self._layout.mode_names.items(), indices.T)
        }

    def __getitem__(self, signal: str) -> Floats | None:
        """Returns the trajectory of a signal, by its name."""
        for group, trajectory in self._layout.trajectories.items():
            if group != "modes" and signal in trajectory.names:
                values = self._trajectory(group)
                return None if values is None else values[:, trajectory.names.index(signal)]
        raise KeyError(f"the plant has no signal {signal!r}")

    def __iter__(self) -> Iterator[str]:
        """Yields the names of the signals, as a dict does its keys."""
        for group, trajectory in self._layout.trajectories.items():
            if group != "modes":
                yield from trajectory.names

    def __repr__(self) -> str:
        applied = f"input={self.input!r}" + (", safe=True" if self.safe else "")
        return f"Plan(status={self.status!r}, objective={self.objective}, gap={self.gap:.3g}, {applied})"
