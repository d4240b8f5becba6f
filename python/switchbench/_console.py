"""What a command shows while it works."""

from __future__ import annotations

import sys

BAR_WIDTH = 30


class Console:
    """Prints notes and warnings on standard error, and a progress bar there in a terminal or a notebook."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._drawn = 0  # the width of the bar that is showing

    def say(self, line: str) -> None:
        if not self._quiet:
            self.clear()
            print(line, file=sys.stderr, flush=True)

    def progress(self, work: str, done: int, total: int) -> None:
        if self._quiet or not ("ipykernel" in sys.modules or sys.stderr.isatty()):
            return
        filled = BAR_WIDTH * done // total
        line = f"{work} [{'#' * filled:<{BAR_WIDTH}}] {done}/{total}"
        print("\r" + line.ljust(self._drawn), end="", file=sys.stderr, flush=True)
        self._drawn = len(line)

    def clear(self) -> None:
        if self._drawn:
            print("\r" + " " * self._drawn + "\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0
