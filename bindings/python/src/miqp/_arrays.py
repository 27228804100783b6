"""Turns what users pass into the bytes of C arrays. It checks shapes and types; the library checks values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy import ndarray

if TYPE_CHECKING:
    from ._types import Floats

FLOAT = np.dtype(np.float64)


class Columns(NamedTuple):
    """A matrix in compressed-column form."""

    shape: tuple[int, int]
    starts: bytes
    indices: bytes
    values: bytes


def floats(name: str, value: object) -> Floats:
    """Returns value as an array of doubles, of any shape."""
    if type(value) is ndarray and value.dtype is FLOAT:
        return value
    array = _array(name, value)
    if array.dtype is FLOAT:
        return array
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype.name}")
    try:
        return array.astype(FLOAT, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None


def _array(name: str, value: object) -> ndarray:
    if type(value) is not list:
        if hasattr(value, "toarray"):
            return np.asarray(value.toarray())
        if getattr(value, "mask", None) is not None and np.ma.is_masked(value):
            raise ValueError(f"{name} has masked entries")
    try:
        return np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None


def _flat(name: str, array: ndarray) -> ndarray:
    if array.ndim == 1:
        return array
    if array.size != max(array.shape, default=1):
        raise ValueError(f"{name} must be a vector, but has shape {array.shape}")
    return array.reshape(-1)


def vector(name: str, value: object) -> Floats:
    """Takes a column, a row or a single number for a vector."""
    return _flat(name, floats(name, value))


def sized(name: str, value: object, size: int, of: str) -> bytes:
    """Returns a vector with an entry for each of `size` things."""
    array = vector(name, value)
    if len(array) != size:
        raise ValueError(f"{name} has {len(array)} entries, but there are {size} {of}")
    return array.tobytes()


def bounds(name: str, value: object, size: int, of: str, none: float) -> bytes:
    """Is `sized`, but a single number stands for all, and an entry that is None has the value `none`."""
    array = _array(name, value)
    if array.dtype.kind == "O":  # NumPy would turn None into NaN.
        array = np.where(np.reshape([entry is None for entry in array.flat], array.shape), none, array)
    return _spread(name, array, size, of)


def _spread(name: str, value: object, size: int, of: str) -> bytes:
    array = floats(name, value)
    if array.ndim == 0 and size > 0:
        return array.tobytes() * size
    return sized(name, array, size, of)


def number(name: str, value: object) -> bytes:
    """Returns a vector of one."""
    array = floats(name, value)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, but has shape {array.shape}")
    return array.tobytes()


class Stack(list):
    """A value for each stage, where a plain list might be the rows of one matrix."""


def stages(name: str, value: object, shape: tuple[int, ...]) -> Floats:
    """Returns one array of the shape, or several stacked. Dimensions of length 1 may be left out of it, or added."""
    if isinstance(value, list) and any(hasattr(stage, "toarray") for stage in value):
        value = Stack(floats(name, stage) for stage in value)
    array = floats(name, value)
    if array.size and array.shape[1:] == shape:
        return array
    one = array.shape[1:] if isinstance(value, Stack) else array.shape
    if [length for length in one if length != 1] != [length for length in shape if length != 1]:
        raise ValueError(f"{name} has shape {array.shape}, but must have {shape}, or that for each stage")
    return array


def integer_flags(value: object, size: int) -> bytes:
    """Takes the indices of the integer variables, or a Boolean for each variable."""
    array = _array("integers", sorted(value) if isinstance(value, (set, frozenset)) else value)
    if array.dtype.kind == "b":
        return _spread("integers", array, size, "variables")
    indices = vector("integers", array)
    wrong = indices[~((indices >= 0) & (indices < size) & (indices == np.floor(indices)))]
    if len(wrong):
        raise ValueError(f"integers holds {wrong[0]:g}, but the variables are numbered from 0 to {size - 1}")
    flags = np.bincount(indices.astype(np.intp), minlength=size)
    if len(indices) and flags.max() > 1:
        raise ValueError(
            f"integers holds {flags.argmax()} more than once; it takes indices, or True or False for each variable"
        )
    return flags.astype(FLOAT).tobytes()


def matrix(name: str, value: Any) -> Any:  # noqa: ANN401
    """Returns a sparse matrix as it is, and anything else as an array with two dimensions, in its own precision."""
    if hasattr(value, "tocsc") and len(value.shape) == 2:
        return value
    array = _array(name, value)
    if array.ndim > 2:
        raise ValueError(f"{name} must be a matrix, but has shape {array.shape}")
    return array.reshape(0, 0) if array.shape == (0,) else np.atleast_2d(array)


def entries(name: str, value: object, shape: tuple[int, int]) -> bytes | Floats | Columns:
    """Returns a dense matrix row after row, copied only if it is not that already, and a sparse one as columns."""
    a = matrix(name, value)
    if a.shape != shape and not a.shape[0] == shape[0] == 0:
        raise ValueError(f"{name} has shape {a.shape}, but must be {shape[0]} by {shape[1]}")
    if shape[0] == 0:
        return b""
    if name == "H" and a.dtype.kind == "f" and a.dtype.itemsize < FLOAT.itemsize:
        a = _without_rounding_asymmetry(a)
    if isinstance(a, ndarray):
        return np.ascontiguousarray(floats(name, a))
    a = a.tocsc()
    if len(a.indptr) != shape[1] + 1 or not a.indptr[-1] <= min(len(a.indices), len(a.data), 2**31 - 1):
        raise ValueError(f"{name} is a sparse matrix whose arrays do not fit together")
    starts, indices = a.indptr.astype(np.intc), a.indices.astype(np.intc)
    return Columns(shape, starts.tobytes(), indices.tobytes(), floats(name, a.data).tobytes())


def _without_rounding_asymmetry(H: Any) -> Any:  # noqa: ANN401
    """A product such as M.T @ Q @ M in single precision is less symmetric than the library demands."""
    tolerance = 8 * float(np.finfo(H.dtype).eps)
    H = H.astype(FLOAT) if isinstance(H, ndarray) else H.tocsc().astype(FLOAT)
    with np.errstate(invalid="ignore"):
        return (H + H.T) / 2 if abs(H - H.T).max() <= tolerance * abs(H).max() < np.inf else H
