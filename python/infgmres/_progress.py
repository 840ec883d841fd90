"""What the solver says while it works."""

import sys
import time
from typing import Callable, Optional, Union

from ._ranks import Ranks

Progress = Union[bool, Callable[[str], object]]


class Reporter:
    """Passes lines to a function, or to standard error once a call has taken long enough to be noticed.

    A rank cannot leave the solver without the others. So there an exception waits for the end of the call.
    """

    QUIET_SECONDS = 1.0

    def __init__(self, progress: Progress, ranks: Ranks) -> None:
        self._progress = progress if ranks.is_first else False
        self._ranks = ranks
        self._exception: Optional[BaseException] = None
        self._latest = time.monotonic()
        self._has_spoken = False
        self._width = 0

    def __call__(self, line: str, is_passing: bool) -> None:
        try:
            if self._exception is None:
                self._report(line, is_passing)
        except BaseException as exception:
            if self._ranks.is_alone:
                raise
            self._exception = exception

    def _report(self, line: str, is_passing: bool) -> None:
        if callable(self._progress):
            self._progress(line)
            return
        if not self._progress or sys.stderr is None:
            return
        is_terminal = sys.stderr.isatty()
        pause = self.QUIET_SECONDS if not self._has_spoken else 0.0 if not is_passing else 0.1 if is_terminal else 5.0
        if time.monotonic() < self._latest + pause:
            return
        self.clear()
        stays = not (is_passing and is_terminal)
        print(line, end="\n" if stays else "", file=sys.stderr, flush=True)
        self._width = 0 if stays else len(line)
        self._latest, self._has_spoken = time.monotonic(), True

    def clear(self) -> None:
        """Wipe a passing line off the terminal."""
        if self._width > 0:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
        self._width = 0

    def __enter__(self) -> None:
        self._latest, self._has_spoken = time.monotonic(), False

    def __exit__(self, kind: Optional[type], *details: object) -> None:
        waiting, self._exception = self._exception, None
        if kind is not None:  # The solver raises on all ranks or on none.
            return self.clear()
        with self._ranks.together():
            self.clear()
            if waiting is not None:
                raise waiting
