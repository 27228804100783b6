"""Puts the entries of a pandas Series or DataFrame in the order of their labels, where those are names.

An index of numbers or times says nothing of which variable or signal an entry is for, so it stays positional.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._errors import warn

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_SHOWN = 8  # names in a message


def names_on(value: Any, axis: int) -> tuple[str, ...] | None:  # noqa: ANN401
    """Returns the labels of an axis, if there are any and all are names."""
    if not hasattr(value, "iloc") or axis >= value.ndim:
        return None
    labels = tuple(value.axes[axis])
    return labels if labels and all(isinstance(label, str) for label in labels) else None


def vector_axis(value: object) -> int:
    """Returns the axis along which a vector's entries lie. It may be a frame of one row."""
    if not hasattr(value, "iloc") or getattr(value, "ndim", 1) == 1:
        return 0
    rows, columns = getattr(value, "shape", (0, 0))
    return int(rows == 1 and (columns > 1 or names_on(value, 1) is not None))


def arranged(argument: str, value: Any, axis: int, names: Sequence[str]) -> Any:  # noqa: ANN401
    """Returns value with the entries of an axis in the order of names. The caller refuses a wrong length."""
    labels = names_on(value, axis)
    if labels is None or len(labels) != len(names) or labels == tuple(names):
        return value
    places, known = {label: k for k, label in enumerate(labels)}, set(names)
    if places.keys() == known and len(known) == len(names):
        return value.take([places[name] for name in names], axis=axis)
    strange = next((label for label in labels if label not in known), None)
    fault = "has a label twice" if strange is None else f"has the label {strange!r}"
    expected = ", ".join(names[:_SHOWN]) + (", ..." if len(names) > _SHOWN else "")
    if any(label in known and label != name for label, name in zip(labels, names)):
        raise ValueError(f"{argument} {fault}, and the others are in another order; the names are {expected}")
    warn(f"{argument} {fault}, so it is read by position; the names are {expected}")
    return value


class Axis:
    """The variables or the rows of a problem. Unless a file has named them, the first labels that they are given do."""

    def __init__(self, size: int, own_names: Callable[[], tuple[str, ...]], named: bool) -> None:
        self._size, self._own_names, self._named = size, own_names, named
        self._names: tuple[str, ...] | None = None

    def names(self) -> tuple[str, ...]:
        if self._names is None:
            self._names = self._own_names()
        return self._names

    def arrange(self, argument: str, value: Any, axis: int) -> Any:  # noqa: ANN401
        labels = names_on(value, axis)
        if labels is None or len(labels) != self._size:
            return value
        if not self._named and not (self._names and set(labels) == set(self._names)):
            self._names = labels
        self._named = True
        return arranged(argument, value, axis, self.names())

    def labelled(self, convert: Callable[[str, object, int], bytes]) -> Callable[[str, object, int], bytes]:
        """Returns a conversion of vectors that arranges them first."""
        return lambda argument, value, size: convert(argument, self.arrange(argument, value, vector_axis(value)), size)
