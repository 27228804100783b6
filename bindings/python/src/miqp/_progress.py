"""Reports from a running solve."""

from __future__ import annotations

import contextlib
import ctypes
import queue
import threading
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Callable

T = TypeVar("T")

_OBSERVER = ctypes.CFUNCTYPE(None, ctypes.POINTER(ctypes.c_double))


class Progress(NamedTuple):
    """The state of a search. What it has not found yet is infinite, as in a Result."""

    seconds: float
    nodes: int
    open_nodes: int
    objective: float
    bound: float
    gap: float
    improved: bool  # the report is for a new best point


Progress.__module__ = "miqp"


class Watch:
    """Runs solves on another thread, so that the callback runs on the caller's, where its exceptions and Ctrl-C belong.

    Attributes:
        observer: For the library, which calls it from any thread. It returns once the callback has.
    """

    def __init__(self, callback: Callable[[Progress], object]) -> None:
        self.callback = callback
        self._reports: queue.SimpleQueue[tuple[Progress, threading.Event] | None] = queue.SimpleQueue()
        reports = self._reports  # not through self, which would then be collected late

        def observe(numbers: Any) -> None:  # noqa: ANN401
            seconds, nodes, open_nodes, objective, bound, gap, improved = numbers[: len(Progress._fields)]
            heard = threading.Event()
            reports.put((Progress(seconds, int(nodes), int(open_nodes), objective, bound, gap, bool(improved)), heard))
            heard.wait()

        self.observer = _OBSERVER(observe)

    def run(self, solve: Callable[[], T], interrupt: Callable[[], object]) -> T:
        """Returns what solve does. It never leaves the solve running."""
        outcome: list[T] = []
        ended, heard = threading.Event(), threading.Event()

        def work() -> None:
            try:
                outcome.append(solve())
            finally:
                self._reports.put(None)
                ended.set()

        threading.Thread(target=work, name="miqp").start()
        try:
            for progress, heard in iter(self._reports.get, None):
                answer = self.callback(progress)
                if isinstance(answer, (bool, np.bool_)) and answer:
                    interrupt()
                heard.set()
        except BaseException:
            self._abandon(interrupt, heard, ended)
            raise
        return outcome[0]

    def _abandon(self, interrupt: Callable[[], object], heard: threading.Event, ended: threading.Event) -> None:
        over = False
        while not over:
            over = ended.is_set()
            interrupt()  # again and again, since the solve may not have begun
            heard.set()
            with contextlib.suppress(queue.Empty):
                report = self._reports.get(timeout=0.01)
                if report is not None:
                    heard = report[1]
