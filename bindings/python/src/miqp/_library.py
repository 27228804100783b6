"""The C library, through ctypes.

It is loaded on first use rather than on import, so that a program which only imports miqp can still fork.
"""

from __future__ import annotations

import ctypes
import json
import os
import threading
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np

from . import _arrays
from ._errors import NonconvexError
from ._progress import Progress, Watch

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from . import _types

# The codes of miqp.h.
_HANDLE, _INPUT, _FILE, _NONCONVEX, _TOO_LARGE, _BUSY, _FORK = range(1, 8)
_EXCEPTIONS = {_INPUT: ValueError, _FILE: OSError, _NONCONVEX: NonconvexError, _TOO_LARGE: ValueError}
_FORKED = (
    "miqp was used before this process was forked, and its library does not survive a fork. Start workers with "
    'multiprocessing.get_context("spawn"), or before the first use of miqp, or use threads.'
)

_OPTIONS = ("time_limit", "node_limit", "memory_limit", "gap", "abs_gap", "threads", "deterministic", "engine")


# Those of miqp_private_exchange.
_REPORT, _RUN_AND_REPORT, _WITH_APPENDIX = 2, 3, -1


class _Session(ctypes.Structure):
    _fields_ = (("handle", c_void_p), ("report", c_void_p), ("count", c_int))


class _Library:
    """The functions of miqp.h. Quick ones keep the GIL, which a busy thread would not give back for 5 ms."""

    def __init__(self) -> None:
        path = str(Path(__file__).with_name("libmiqp.so"))
        slow, quick = ctypes.CDLL(path), ctypes.PyDLL(path)

        def declare(library: ctypes.CDLL, name: str, *arguments: Any) -> Any:  # noqa: ANN401
            function = getattr(library, "miqp_" + name)
            function.argtypes = arguments
            return function

        self.new = declare(quick, "new", c_size_t, c_size_t, c_void_p)
        self.read = declare(slow, "read", c_char_p, c_void_p)
        self.read_plant = declare(slow, "read_plant", c_char_p, c_void_p)
        self.parse_plant = declare(slow, "parse_plant", c_char_p, c_void_p)
        self.free = declare(quick, "free", c_void_p)
        self.set = declare(quick, "set", c_void_p, c_char_p, c_char_p, c_size_t)
        self.set_array = declare(slow, "set", c_void_p, c_char_p, c_void_p, c_size_t)
        self.write = declare(slow, "write", c_void_p, c_char_p)
        self.generate = declare(slow, "private_generate", c_void_p, c_char_p, c_int, c_void_p)
        self.observe = declare(quick, "private_observe", c_void_p, c_void_p)
        self.set_sparse = declare(quick, "set_sparse", c_void_p, c_char_p, c_size_t, c_size_t, *3 * [c_char_p])
        self.set_text = declare(quick, "set_text", c_void_p, c_char_p, c_char_p)
        self.prepare = declare(slow, "prepare", c_void_p)
        # These take a structure by reference, bytes and two ints, which ctypes passes fastest with no declaration.
        self.exchange, self.exchange_quickly = slow.miqp_private_exchange, quick.miqp_private_exchange
        self.explain = declare(slow, "explain", c_void_p)
        self.reset = declare(quick, "reset", c_void_p)
        self.interrupt = declare(quick, "interrupt", c_void_p)
        self.interrupt_on_sigint = declare(quick, "interrupt_on_sigint", c_int)
        self.get = declare(quick, "get", c_void_p, c_char_p, c_void_p, c_size_t)
        self.get_text = declare(quick, "get_text", c_void_p, c_char_p, c_size_t, c_void_p)
        self.size = declare(quick, "size", c_void_p, c_char_p, c_void_p)
        self.error = declare(quick, "error")
        self.error.restype = c_char_p
        self.forked = self.settled = False
        os.register_at_fork(after_in_child=self._note_fork)

    def _note_fork(self) -> None:
        self.forked, self.settled = True, False

    def settle(self) -> None:
        """Comes before each run, until there is nothing left for it to do."""
        if self.forked:
            raise RuntimeError(_FORKED)
        # Python gives signals to its main thread, so only that thread's runs stop for Ctrl-C.
        if threading.get_ident() == threading.main_thread().ident:
            code = self.interrupt_on_sigint(1)
            if code:
                self.fail(code)
            self.settled = True

    def fail(self, code: int) -> NoReturn:
        raise self.failure(code)

    def failure(self, code: int) -> Exception:
        message = self.error().decode(errors="replace")
        if code == _FORK:
            message = _FORKED
        elif code == _HANDLE:
            message = "this solver or controller has been closed"
        return _EXCEPTIONS.get(code, RuntimeError)(message)


_loaded: _Library | None = None


def _load() -> _Library:
    # No lock, which a fork could leave held. Loading twice does no harm.
    global _loaded
    if _loaded is None:
        _loaded = _Library()
    return _loaded


def _encoded(path: _types.Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("path holds a null character")
    return encoded


class Handle:
    """A problem or a controller in the library. A sequence of calls on it belongs inside `with handle.turn()`."""

    _watch: Watch | None = None
    _watching = False  # a solve is under way that calls back

    def __init__(self, constructor: str, *arguments: object) -> None:
        library, made = _load(), c_void_p()
        code = getattr(library, constructor)(*arguments, byref(made))
        if code:
            library.fail(code)
        self._library, self._serial, self._lock = library, made.value, threading.RLock()

    def expect_reports(self, count: int, appendix: int = 0) -> None:
        """Reports go through one buffer, since asking NumPy for an address is slower than copying."""
        self._full_report = np.empty(count + appendix)
        self._report = self._full_report[:count]
        self._session = byref(_Session(self._serial, self._report.ctypes.data, count + appendix))

    @classmethod
    def from_file(cls, constructor: str, path: _types.Path) -> Handle:
        try:
            return cls(constructor, _encoded(path))
        except OSError as error:
            refusal = error
        with open(path, "rb"):  # for FileNotFoundError and its kin, with their errno
            raise refusal

    def free(self) -> None:
        """May be called twice, and while another thread has its turn."""
        if hasattr(self, "_serial"):
            self._library.free(self._serial)

    __del__ = free

    def __reduce__(self) -> NoReturn:
        raise TypeError("a miqp solver or controller cannot be copied or pickled; send its data, and make one there")

    def turn(self) -> threading.RLock:
        if self._library.forked:  # The lock may belong to a thread that the child does not have.
            raise RuntimeError(_FORKED)
        return self._lock

    def _check(self, code: int) -> None:
        if code:
            self._library.fail(code)

    def set(self, name: bytes, values: bytes | _types.Floats | _arrays.Columns) -> None:
        """Empty bytes restore the default."""
        if isinstance(values, bytes):
            code = self._library.set(self._serial, name, values, len(values) >> 3)
        elif isinstance(values, np.ndarray):
            code = self._library.set_array(self._serial, name, values.ctypes.data, values.size)
        else:
            code = self._library.set_sparse(self._serial, name, *values.shape, *values[1:])
        if code:
            self._library.fail(code)

    def set_text(self, name: bytes, text: bytes) -> None:
        if b"\0" in text:
            raise ValueError(f"{name.decode()} holds a null character")
        self._check(self._library.set_text(self._serial, name, text))

    def generate(self, name: str, single_precision: bool) -> dict[str, Any]:
        text = c_char_p()
        self._check(self._library.generate(self._serial, _encoded(name), bool(single_precision), byref(text)))
        return json.loads(text.value or b"")

    def set_options(self, options: Mapping[str, object], also: tuple[str, ...] = ()) -> None:
        for name in options:
            if name not in _OPTIONS and name not in also:
                raise TypeError(f"there is no option {name!r}; the options are {', '.join(also + _OPTIONS)}")
        for name, value in options.items():
            if name == "progress":
                self.observe(cast("Callable[[Progress], object]", value))
            elif name == "engine":
                self.set_text(b"engine", b"" if value is None else str(value).encode())
            else:
                self.set(name.encode(), b"" if value is None else _arrays.number(name, value))

    def prepare(self) -> None:
        self._check(self._library.prepare(self._serial))

    def set_packet(self, packet: bytes) -> None:
        """Takes its own turn, if it must."""
        code = self._library.exchange_quickly(self._session, packet, len(packet), 0)
        if code:
            if code != _BUSY:
                self._library.fail(code)
            with self.turn():
                self._refuse_in_callback()
                self.set_packet(packet)

    def run(self, packet: bytes) -> _types.Floats:
        """Sets the items, solves or steps, and returns the report. It takes its own turn."""
        library = self._library
        if not library.settled:
            library.settle()
        with self._lock:
            if self._watch is not None:
                return self._run_watched(self._watch, packet)
            code = library.exchange(self._session, packet, len(packet), _RUN_AND_REPORT)
            while code == _BUSY:  # Another thread's set_packet has slipped in, and is soon over.
                code = library.exchange(self._session, packet, len(packet), _RUN_AND_REPORT)
            return self._copy_report(code) if code else self._report.copy()

    def _run_watched(self, watch: Watch, packet: bytes) -> _types.Floats:
        def solve() -> int | Exception:
            code = _BUSY
            while code == _BUSY:
                code = self._library.exchange(self._session, packet, len(packet), _RUN_AND_REPORT)
            return self._library.failure(code) if code > 0 else code  # The message is this thread's.

        self._refuse_in_callback()
        self._watching = True
        try:
            outcome = watch.run(solve, lambda: self._library.interrupt(self._serial))
        finally:
            self._watching = False
        if isinstance(outcome, Exception):
            raise outcome
        return self._copy_report(outcome)

    def _refuse_in_callback(self) -> None:
        if self._watching:
            raise RuntimeError("a progress callback cannot use its own solver, except to interrupt it")

    def observe(self, callback: Callable[[Progress], object] | None) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"progress must be a function, not a {type(callback).__name__}")
        watch = None if callback is None else Watch(callback)
        self._check(self._library.observe(self._serial, None if watch is None else watch.observer))
        self._watch = watch

    def write(self, path: _types.Path) -> None:
        self._check(self._library.write(self._serial, _encoded(path)))

    def last_report(self) -> _types.Floats:
        return self._copy_report(self._library.exchange_quickly(self._session, b"", 0, _REPORT))

    def _copy_report(self, code: int) -> _types.Floats:
        if code == _WITH_APPENDIX:
            return self._full_report.copy()
        self._check(code)
        return self._report.copy()

    def explain(self) -> None:
        self._check(self._library.explain(self._serial))

    def reset(self) -> None:
        self._check(self._library.reset(self._serial))

    def interrupt(self) -> None:
        self._check(self._library.interrupt(self._serial))

    def size(self, name: bytes) -> int:
        count = c_size_t()
        self._check(self._library.size(self._serial, name, byref(count)))
        return count.value

    def get(self, name: bytes) -> _types.Floats:
        values = np.empty(self.size(name))
        self._check(self._library.get(self._serial, name, values.ctypes.data, len(values)))
        return values

    def texts(self, name: bytes) -> tuple[str, ...]:
        text, texts = c_char_p(), []
        for index in range(self.size(name)):
            self._check(self._library.get_text(self._serial, name, index, byref(text)))
            texts.append((text.value or b"").decode(errors="replace"))
        return tuple(texts)
