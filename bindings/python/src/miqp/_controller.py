"""The controller of a plant."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ._arrays import Stack, bounds, floats, sized, stages, vector
from ._labels import arranged, names_on, vector_axis
from ._owner import Owner
from ._packets import head, packer
from ._plants import opened
from ._results import SUMMARY, Plan, PlanLayout, Trajectory

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._types import Floats, Matrix, Options, Path

# Each trajectory of a plan, in the order of a report, with the list that names its columns.
_TRAJECTORIES = {
    "inputs": b"input_names",
    "states": b"state_names",
    "auxiliaries": b"auxiliary_names",
    "outputs": b"output_names",
    "disturbances": b"disturbance_names",
    "modes": b"switch_names",
}


class Controller(Owner):
    """A model predictive controller, which solves one MIQP a step. It builds and factorises that at once.

    Args:
        plant: The path of a plant file, or a dict with the keys of one. Its values may be NumPy arrays.
        parameters: Other values for some of the plant's parameters, by name.
        deadline: The seconds allowed for a step, which then returns its best plan. None is no deadline.
        setup_time: The seconds that may be spent now on a plan for the first step to begin from.
        start: A suggestion for that plan: a row of inputs for each stage, or a dict from inputs to their values.
            The last value holds from there on, and NaN or an input that is left out is open.
        cold: Keep the set-up, but reuse nothing that earlier steps found.
        **options: Those of `solve`, for each step. The default is one thread.

    Attributes:
        state_names, input_names, auxiliary_names, output_names, disturbance_names, measurement_names:
            In the order of the vectors.
        initial_state: The plant's own state at step 0.
        horizon: N, in steps.
        sample_time: The plant's, or None if it has none.

    Raises:
        ValueError: The plant is refused. The message names the field.
    """

    __module__ = "miqp"

    def __init__(
        self,
        plant: Path | Mapping[str, Any],
        *,
        parameters: Mapping[str, ArrayLike] | None = None,
        deadline: float | None = None,
        setup_time: float | None = None,
        start: ArrayLike | Mapping[str, ArrayLike] | None = None,
        cold: bool = False,
        **options: Unpack[Options],
    ) -> None:
        with opened(plant, parameters) as handle:
            own = {"deadline": deadline, "setup_time": setup_time, "cold": cold}
            handle.set_options({**own, **options}, also=tuple(own))
            if start is not None:
                handle.set(b"start", _starting_plan(start, handle.texts(b"input_names")).tobytes())
            handle.prepare()
        self._handle = handle
        self.state_names: tuple[str, ...] = handle.texts(b"state_names")
        self.input_names: tuple[str, ...] = handle.texts(b"input_names")
        self.auxiliary_names: tuple[str, ...] = handle.texts(b"auxiliary_names")
        self.output_names: tuple[str, ...] = handle.texts(b"output_names")
        self.disturbance_names: tuple[str, ...] = handle.texts(b"disturbance_names")
        self.measurement_names: tuple[str, ...] = handle.texts(b"measurement_names")
        self.initial_state: Floats = handle.get(b"initial_state")
        self.horizon: int = int(handle.get(b"horizon").item())
        self.sample_time: float | None = handle.get(b"sample_time").item() or None
        n, m = len(self.state_names), len(self.input_names)
        self._pack_state = packer("state", n, partial(_signals, names=self.state_names, of="states"))
        sensors = self.measurement_names
        self._pack_measurement = packer("measurement", len(sensors), partial(_readings, names=sensors))
        self._pack_last_input = packer("last_input", m, partial(_signals, names=self.input_names, of="inputs"))
        self._stage_shapes: dict[str, tuple[int, ...]] = {
            "A": (n, n),
            "B": (n, m),
            "Bz": (n, len(self.auxiliary_names)),
            "Bd": (n, len(self.disturbance_names)),
            "offset": (n,),
        }
        self._lay_out_plans()
        self._warn()

    def _lay_out_plans(self) -> None:
        handle, trajectories, end = self._handle, {}, len(SUMMARY)
        for group, list_name in _TRAJECTORIES.items():
            names, size = handle.texts(list_name), handle.size(group.encode())
            count = self.horizon + (group not in ("inputs", "auxiliaries"))
            trajectories[group], end = Trajectory(end, count, names), end + size
        mode_names = {name: handle.texts(f"mode_names.{name}".encode()) for name in trajectories["modes"].names}
        state = end + len(self.input_names)
        safe = state + len(self.state_names)
        self._layout = PlanLayout(slice(end, state), trajectories, mode_names, slice(state, safe), safe)
        self._plain_size = safe + 1
        handle.expect_reports(self._plain_size, appendix=1)  # which counts the step's warnings

    @property
    def deadline(self) -> float | None:
        """The seconds allowed for a step, or None. It may be changed between steps."""
        with self._handle.turn():
            seconds = self._handle.get(b"deadline").item()
        return seconds if math.isfinite(seconds) else None

    @deadline.setter
    def deadline(self, seconds: float | None) -> None:
        with self._handle.turn():
            self._handle.set_options({"deadline": seconds}, also=("deadline",))

    @property
    def steps(self) -> int:
        """How many steps have been made, which is the number of the next."""
        with self._handle.turn():
            return int(self._handle.get(b"steps").item())

    def save(self) -> str:
        """Returns the controller's memory as a line of JSON: its step, the past, the estimates and the last plan."""
        with self._handle.turn():
            return self._handle.texts(b"memory")[0]

    def restore(self, memory: str | bytes) -> None:
        """Takes up where the controller that saved a memory left off. Its plant may be tuned otherwise.

        Raises:
            ValueError: The memory is damaged, or is of a plant with other signals. Nothing has then changed.
        """
        if not isinstance(memory, (str, bytes)):
            raise TypeError(f"memory must be the text that save returned, not a {type(memory).__name__}")
        with self._handle.turn():
            self._handle.set_text(b"memory", memory.encode() if isinstance(memory, str) else memory)

    def step(
        self,
        state: ArrayLike | Mapping[str, float] | None = None,
        *,
        measurement: ArrayLike | Mapping[str, float | None] | None = None,
        last_input: ArrayLike | Mapping[str, float] | None = None,
        references: Mapping[str, ArrayLike] | None = None,
        disturbances: Mapping[str, ArrayLike] | None = None,
        history: Mapping[str, ArrayLike] | None = None,
        dynamics: Mapping[str, Matrix | None] | Sequence[Mapping[str, Matrix | None]] | None = None,
    ) -> Plan:
        """Plans from a state or a measurement. Infeasibility and a deadline are statuses: see whether `input` is None.

        Args:
            state: A vector in the order of the plant, or a dict or a pandas Series by name.
            measurement: In its place, for a plant with `measurements`, their readings. One that is None or NaN,
                or that a dict or a Series leaves out, is missing.
            last_input: The input that was really applied at the last step. None means the one planned.
            references, disturbances: By name, values that replace the plant's profiles for this step.
                Entry k is the value k steps from now, and the last holds from there on.
            history: By name, or as "switch.mode", values that replace what the controller remembers.
                Entry 0 is the value one step ago, and the last holds for all earlier steps.
            dynamics: For a plant whose dynamics are `varying`, any of "A", "B", "Bz", "Bd" and "offset" for this step.
                Each is one matrix or vector, or a stack with one for each stage, whose last holds from there on.
                It may also be a list with a dict for each stage. What a dict leaves out is the plant's own.

        Raises:
            ValueError: The data are refused. The step is then not counted.
        """
        packet = b"" if state is None else self._pack_state(state)
        if measurement is not None:
            packet += self._pack_measurement(measurement)
        if last_input is not None:
            packet += self._pack_last_input(last_input)
        if references is not None:
            packet += _series("references", references)
        if disturbances is not None:
            packet += _series("disturbances", disturbances)
        if history is not None:
            packet += _series("history", history)
        if dynamics is not None:
            packet += self._dynamics(dynamics)
        plan = Plan()
        plan._numbers, plan._layout = self._handle.run(packet), self._layout
        if len(plan._numbers) > self._plain_size:
            self._warn(b"step_warnings")
        return plan

    def _dynamics(self, given: Mapping[str, object] | Sequence[Mapping[str, object]]) -> bytes:
        packet = b""
        for key, value in (given if isinstance(given, Mapping) else _stacked(given)).items():
            if key not in self._stage_shapes:
                raise ValueError(f"dynamics has {key!r}; its keys are {', '.join(self._stage_shapes)}")
            value = self._arranged(key, value)
            if isinstance(value, Stack):
                packet += _stack(key, value, self._stage_shapes[key])
            elif value is not None:
                packet += _part(key, value, self._stage_shapes[key])
        return packet

    def _arranged(self, key: str, value: object) -> object:
        """Orders the labelled rows and columns of one part of the dynamics, or of each stage's."""
        if isinstance(value, list):
            return type(value)(self._arranged(key, stage) if hasattr(stage, "iloc") else stage for stage in value)
        if not hasattr(value, "iloc"):
            return value
        name, states = "dynamics." + key, self.state_names
        if key == "offset":
            shape = np.shape(cast("Any", value))  # A frame is one column, or has a row for each stage.
            return arranged(name, value, int(len(shape) == 2 and shape[1] == len(states)), states)
        columns = {"A": states, "B": self.input_names, "Bz": self.auxiliary_names, "Bd": self.disturbance_names}[key]
        if getattr(value, "ndim", 1) == 1:
            return arranged(name, value, 0, states if len(states) > 1 else columns)
        return arranged(name, arranged(name, value, 0, states), 1, columns)

    def explain(self) -> list[str]:
        """After an infeasible step, returns limits that no plan can keep together, each with its stages.

        It solves many problems, and can take far longer than a step.

        Raises:
            ValueError: The last step was not infeasible.
        """
        with self._handle.turn():
            self._handle.explain()
            return list(self._handle.texts(b"clash"))


def _stacked(dynamics: Sequence[Mapping[str, object]]) -> dict[str, object]:
    if not isinstance(dynamics, Sequence) or not all(isinstance(stage, Mapping) for stage in dynamics):
        raise TypeError('dynamics must be a dict with keys such as "A", or a list with such a dict for each stage')
    keys = {key: None for stage in dynamics for key in stage}
    return {key: Stack(stage.get(key) for stage in dynamics) for key in keys}


def _part(key: str, value: object, shape: tuple[int, ...]) -> bytes:
    name = "dynamics." + key
    values = stages(name, value, shape)
    return head(name, values.size) + values.tobytes()


def _stack(key: str, values: Stack, shape: tuple[int, ...]) -> bytes:
    """A stage that has no value keeps the plant's own. Another stage's value holds its place in the array."""
    omitted = [k for k, value in enumerate(values) if value is None]
    if not omitted:
        return _part(key, values, shape)
    if len(omitted) == len(values):
        return b""
    filler = next(value for value in values if value is not None)
    filled = Stack(filler if value is None else value for value in values)
    packet = _part(key, filled, shape)
    if 0 in shape:  # such as the Bd of a plant with no disturbances, which has no stages to omit
        return packet
    return packet + head("omit." + key, len(omitted)) + vector(key, omitted).tobytes()


def _signals(argument: str, value: object, size: int, names: tuple[str, ...], of: str) -> bytes:
    if type(value) is not list and isinstance(value, Mapping):
        if len(value) != size or not all(name in value for name in names):
            _refuse_unknown(argument, value, names, of)
            missing = next(name for name in names if name not in value)
            raise ValueError(f"{argument} lacks {missing!r}; the plant's {of} are {', '.join(names)}")
        value = [value[name] for name in names]
    elif type(value) is not list:
        value = arranged(argument, value, vector_axis(value), names)
    return sized(argument, value, size, of)


def _readings(argument: str, value: Any, size: int, names: tuple[str, ...]) -> bytes:  # noqa: ANN401
    if not names:
        raise ValueError("the plant has no measurements; give its state")
    if getattr(value, "ndim", 0) == 1 and set(names) >= set(names_on(value, 0) or [None]) and value.index.is_unique:
        value = value.to_dict()
    if isinstance(value, Mapping):
        _refuse_unknown(argument, value, names, "measurements")
        value = [value.get(name) for name in names]
    value = arranged(argument, value, vector_axis(value), names)
    return bounds(argument, value if np.ndim(value) else [value], size, "measurements", none=math.nan)


def _refuse_unknown(argument: str, given: Mapping[str, object], names: tuple[str, ...], of: str) -> None:
    for key in given:
        if key not in names:
            raise ValueError(f"{argument} has {key!r}; the plant's {of} are {', '.join(names)}")


def _starting_plan(start: object, names: tuple[str, ...]) -> Floats:
    """Returns a row for each stage. A flat list is one row, unless there is only one input."""
    if isinstance(start, Mapping):
        _refuse_unknown("start", start, names, "inputs")
        columns = [vector(f"start.{name}", start.get(name, math.nan)) for name in names]
        if not all(map(len, columns)):
            raise ValueError("start has an input with no values")
        stages = np.arange(max(map(len, columns)))
        return np.column_stack([column[np.minimum(stages, len(column) - 1)] for column in columns])
    rows = floats("start", arranged("start", start, getattr(start, "ndim", 1) - 1, names))
    if rows.ndim > 2 or (rows.shape[-1:] != (len(names),) and (rows.ndim == 2 or len(names) > 1)):
        raise ValueError(f"start has shape {rows.shape}, but must have a column for each of {', '.join(names)}")
    return rows


def _series(argument: str, given: Mapping[str, object]) -> bytes:
    if not hasattr(given, "items"):
        raise TypeError(f"{argument} must be a dict from the names of signals to their values")
    packet = b""
    for signal, value in given.items():
        name = f"{argument}.{signal}"
        values = vector(name, value)
        if not len(values):
            raise ValueError(f"{name} has no values")
        packet += head(name, len(values)) + values.tobytes()
    return packet
