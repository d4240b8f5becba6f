"""The commands that take a series. Any keyword is the flag of that name: max_p=2 is --max-p 2."""

from __future__ import annotations

import datetime
import os
from typing import Any

from ._command import Command
from ._results import Plan, Report


def fit(series: Any, *, out: str | os.PathLike[str] | None = None, quiet: bool = False, **flags: Any) -> Report:
    """Fits a VARMA model to a DataFrame or a file. Its summary is the tests of the residuals."""
    command = Command("fit", quiet)
    command.data("series", series)
    command.flags(**flags)
    return Report(command, out, "ljung_box")


def plan(history: Any = None, *, model: Any = None, start: Any = None, out: str | os.PathLike[str] | None = None,
         quiet: bool = False, **flags: Any) -> Plan:
    """Chooses a design and an estimator from history, or from a model: a file, or what fit returned.

    The result has the schedule, and as its summary the stress test. Keep it with out or save, since
    analyze will need it when the experiment is over.
    """
    command = Command("plan", quiet)
    if history is not None:
        command.data("history", history)
    if isinstance(model, Report):
        command.flags(model=model.folder / "model.json")
    else:
        command.flags(model=model)
    command.flags(start=start.date() if isinstance(start, datetime.datetime) else start, **flags)
    return Plan(command, out, "stress_test" if model is None else "designs")


def analyze(log: Any, *, out: str | os.PathLike[str] | None = None, quiet: bool = False, **flags: Any) -> Report:
    """Estimates a finished experiment's effect. Its summary has every estimate, and headline the one to report.

    plan may be what plan returned, and history a DataFrame. Write from_ for --from.
    """
    command = Command("analyze", quiet)
    command.data("log", log)
    command.flags(**flags)
    return Report(command, out, "estimates")
