"""Reports from a running solve."""

from __future__ import annotations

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
        # The observer holds the queues and not self, which would then be collected late.
        reports: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()
        replies: queue.SimpleQueue[None] = queue.SimpleQueue()

        def observe(numbers: Any) -> None:  # noqa: ANN401
            seconds, nodes, open_nodes, objective, bound, gap, improved = numbers[: len(Progress._fields)]
            reports.put(Progress(seconds, int(nodes), int(open_nodes), objective, bound, gap, bool(improved)))
            replies.get()

        self.observer, self._reports, self._replies = _OBSERVER(observe), reports, replies

    def run(self, solve: Callable[[], T], interrupt: Callable[[], object]) -> T:
        """Returns what solve does. An exception in this thread ends the solve before it is passed on."""
        outcome: list[T] = []

        def work() -> None:
            try:
                outcome.append(solve())
            finally:
                self._reports.put(None)

        for leftovers in (self._reports, self._replies):
            while not leftovers.empty():
                leftovers.get()
        thread = threading.Thread(target=work, name="miqp", daemon=True)
        try:
            thread.start()
            for progress in iter(self._reports.get, None):
                answer = self.callback(progress)
                if isinstance(answer, (bool, np.bool_)) and answer:
                    interrupt()
                self._replies.put(None)
        except BaseException:
            while thread.is_alive():
                interrupt()  # again and again, since the solve may not have begun
                self._replies.put(None)
                thread.join(0.01)
            raise
        return outcome[0]
