"""Plants as Python data: a dict as the text of a plant file, and a state-space system as a dict."""

from __future__ import annotations

import contextlib
import json
import math
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from . import _arrays
from ._labels import arranged, names_on
from ._library import Handle

# Groups whose order gives the matrices their meaning.
_ORDERED = ("states", "inputs", "auxiliaries", "outputs", "disturbances")


@contextlib.contextmanager
def opened(plant: object, parameters: Mapping[str, object] | None) -> Iterator[Handle]:
    """Yields the handle of a path or a dict. What the block refuses of a dict is worded for one."""
    if not isinstance(plant, (Mapping, str, bytes, os.PathLike)):
        raise TypeError(
            f"plant must be a path or a dict, not a {type(plant).__name__}; "
            "plant_from_state_space makes the dict for a StateSpace"
        )
    if parameters is not None and not hasattr(parameters, "items"):
        raise TypeError("parameters must be a dict from names to numbers")
    try:
        if isinstance(plant, Mapping):
            handle = Handle("parse_plant", plant_text(plant).encode())
        else:
            handle = Handle.from_file("read_plant", plant)
        for name, value in () if parameters is None else parameters.items():
            handle.set(f"parameters.{name}".encode(), _arrays.vector(f"parameters.{name}", value).tobytes())
        yield handle
    except ValueError as error:
        if isinstance(plant, Mapping):  # Its text has a single line, which its author never saw.
            error.args = (re.sub(r"^line 1: ", "", str(error)),)
        raise


def plant_text(plant: Mapping[str, Any]) -> str:
    """Returns the plant as a JSON file."""
    groups = [_names_in(plant.get(group)) for group in _ORDERED]
    return json.dumps(_listed({"version": 1, **_plain(_in_order(plant, "", groups), "")}))


def _names_in(signals: object) -> list[str]:
    if isinstance(signals, (Mapping, list, tuple)):
        return [str(signal.get("name") if isinstance(signal, Mapping) else signal) for signal in signals]
    return []


def _in_order(value: Any, field: str, groups: list[list[str]]) -> Any:  # noqa: ANN401
    """Orders each axis of a Series or DataFrame as the group of signals that its labels name, if they name one."""
    if isinstance(value, Mapping):
        prefix = field + "." if field else ""
        return {key: _in_order(item, prefix + str(key), groups) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_in_order(item, f"{field}[{i}]", groups) for i, item in enumerate(value)]
    for axis in (0, 1):
        labels = set(names_on(value, axis) or ())
        if labels:
            names = max(groups, key=lambda group: len(labels.intersection(group)))
            value = arranged(field, value, axis, names) if labels.intersection(names) else value
    return value


def _listed(plant: dict[str, Any]) -> dict[str, Any]:
    """Puts the signals in the list form, whose order no tool can change."""
    for group in _ORDERED:
        signals = plant.get(group)
        if isinstance(signals, dict) and all(_is_unnamed(keys) for keys in signals.values()):
            plant[group] = [{"name": name, **(keys or {})} for name, keys in signals.items()]
    return plant


def _is_unnamed(keys: object) -> bool:
    return keys is None or (isinstance(keys, dict) and "name" not in keys)


def _plain(value: Any, field: str) -> Any:  # noqa: ANN401
    """Returns value in the types that JSON has."""
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, Mapping):
        prefix = field + "." if field else ""
        return {str(key): _plain(item, prefix + str(key)) for key, item in value.items()}
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        if math.isnan(value):
            raise ValueError(f"{field}: NaN is not a value")
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, (list, tuple, range)):
        return [_plain(item, f"{field}[{i}]") for i, item in enumerate(value)]
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "UO":
        return _plain(value.tolist(), field)
    if hasattr(value, "__array__") or hasattr(value, "toarray"):
        return _plain(_arrays.floats(field, value).tolist(), field)
    raise TypeError(f"{field}: a plant cannot hold a {type(value).__name__}")


def plant_from_state_space(
    system: Any,  # noqa: ANN401
    horizon: int,
    *,
    sample_time: float | None = None,
    states: Mapping[str, Mapping[str, Any]] | None = None,
    inputs: Mapping[str, Mapping[str, Any]] | None = None,
    outputs: Mapping[str, Mapping[str, Any]] | None = None,
    disturbances: Mapping[str, Mapping[str, Any]] | None = None,
    **keys: object,
) -> dict[str, Any]:
    """Returns the plant of a python-control StateSpace, as a dict for `Controller`.

    The signals take the system's labels, made into names: x[0] becomes x0. They are in the list form,
    so the plant can be saved by json or yaml with their order intact.

    Args:
        system: A StateSpace in continuous or discrete time. SciPy's will do too.
        horizon: N, in steps.
        sample_time: Needed for a system in continuous time, which is sampled with a zero-order hold.
        states, inputs, outputs: By name or label, the keys of a signal, such as {"min": -1, "weight": 2}.
        disturbances: The system's inputs that the controller cannot change, each with keys such as "value".
        **keys: Other keys of a plant, such as Q, R, terminal and constraints.
    """
    if not all(hasattr(system, name) for name in ("A", "B", "C", "D", "dt")):
        raise TypeError(f"system must be a StateSpace, not a {type(system).__name__}; control.ss() converts one")
    if "dynamics" in keys:
        raise TypeError("dynamics come from the system, and cannot be given as well")
    A, B, C, D = (np.atleast_2d(_arrays.floats(f"system.{name}", getattr(system, name))) for name in "ABCD")
    x = _names(getattr(system, "state_labels", None), "x", A.shape[0])
    u = _names(getattr(system, "input_labels", None), "u", B.shape[1])
    y = _names(getattr(system, "output_labels", None), "y", C.shape[0])
    continuous, sample_time = _time_base(system, sample_time)

    uncontrolled = {_name(label) for label in disturbances or {}}
    is_known = np.array([name in uncontrolled for name in u], dtype=bool)
    plant: dict[str, Any] = {
        "version": 1,
        "horizon": horizon,
        "states": _signals("states", x, states),
        "inputs": _signals("inputs", (name for name in u if name not in uncontrolled), inputs),
        "outputs": _signals("outputs", y, outputs),
        "dynamics": {
            "time": "continuous" if continuous else "discrete",
            "A": A.tolist(),
            "B": B[:, ~is_known].tolist(),
        },
    }
    if sample_time is not None:
        plant["sample_time"] = sample_time
    if disturbances:
        _signals("disturbances", u, disturbances)  # to refuse a name with all the inputs in the message
        plant["disturbances"] = _signals("disturbances", (name for name in u if name in uncontrolled), disturbances)
        plant["dynamics"]["Bd"] = B[:, is_known].tolist()
    for name, row in zip(y, np.hstack([C, D]).tolist()):
        terms = {signal: coefficient for signal, coefficient in zip(x + u, row) if coefficient != 0}
        if terms == {name: 1}:
            # python-control lets an output share the label of the state that it measures.
            group = "states" if name in x else "disturbances" if name in uncontrolled else "inputs"
            plant[group][name].update(plant["outputs"].pop(name))
        else:
            plant["outputs"][name]["equals"] = " + ".join(f"({c!r})*{signal}" for signal, c in terms.items()) or "0"
    return {**_listed(plant), **keys}


def _time_base(system: Any, sample_time: float | None) -> tuple[bool, float | None]:  # noqa: ANN401
    """Returns whether the system is in continuous time, and the plant's sample time."""
    dt = system.dt
    if dt is None and hasattr(system, "state_labels"):  # SciPy's None is continuous time
        raise ValueError("system.dt is None, so it could be in either time base; set it to 0 or to the sample time")
    if not dt:
        if sample_time is None:
            raise ValueError("sample_time is needed for a system in continuous time")
        return True, sample_time
    if dt is True:
        return False, sample_time
    if sample_time is not None and not math.isclose(sample_time, dt):
        raise ValueError(f"sample_time is {sample_time}, but the system is in discrete time with dt = {dt}")
    return False, float(dt)


def _name(label: str) -> str:
    name = re.sub(r"\W", "_", re.sub(r"\[(\d+)\]", r"\1", label))
    return "_" + name if name[:1].isdigit() else name


def _names(labels: list[str] | None, letter: str, count: int) -> list[str]:
    names = [_name(label) for label in labels] if labels else [f"{letter}{i}" for i in range(count)]
    if len(set(names)) != count:
        raise ValueError(f"the system's labels {labels} do not give {count} different names")
    return names


def _signals(
    argument: str, names: Iterable[str], given: Mapping[str, Mapping[str, Any]] | None
) -> dict[str, dict[str, Any]]:
    signals: dict[str, dict[str, Any]] = {name: {} for name in names}
    for label, keys in (given or {}).items():
        if _name(label) not in signals:
            raise ValueError(f"{argument} has {label!r}, which is not one of {', '.join(signals)}")
        signals[_name(label)].update(keys)
    return signals
