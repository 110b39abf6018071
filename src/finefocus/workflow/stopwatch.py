"""The CPU time of each step of a job, for its log."""

from __future__ import annotations

import time
from collections.abc import Mapping


class Stopwatch:
    """A step is charged with all the work since the step before it."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.restart()

    def restart(self) -> None:
        self._last = time.process_time()

    def lap(self, step: Mapping[str, object]) -> None:
        seconds = time.process_time() - self._last
        self.lines.append(f"{seconds:8.3f} s  {step['kind']} {step.get('id', step['name'])}")
        self.restart()
