"""What a Solver and a Controller have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._errors import warn

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._library import Handle


class Owner:
    _handle: Handle

    def _warn(self, name: bytes = b"warnings") -> None:
        with self._handle.turn():
            messages = self._handle.texts(name)
        for message in messages:
            warn(message)

    def reset(self) -> None:
        """Forgets what earlier solves or steps learnt, and keeps the set-up. A controller goes back to step 0."""
        with self._handle.turn():
            self._handle.reset()

    def interrupt(self) -> None:
        """From another thread, ends the solve or step now running, if any, with the status "interrupted"."""
        self._handle.interrupt()

    def close(self) -> None:
        """Frees the memory now, rather than when the object is collected. A `with` block does the same."""
        self._handle.free()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
