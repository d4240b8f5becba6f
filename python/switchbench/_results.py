"""What a command returns, and how a notebook shows it."""

from __future__ import annotations

import base64
import functools
import html
import json
import os
import re
import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from ._command import Command
from ._errors import Error
from ._tables import from_records, read_csv

# A page's first few figures go with its answer.
MOST_FIGURES = 3


class Report:
    """What bench, fit, plan or analyze found.

    Every field of the command's --json is an attribute, and a list of objects there is a DataFrame.
    """

    def __init__(self, command: Command, out: str | os.PathLike[str] | None, summary: str) -> None:
        self.folder = command.out(out)
        """Where the files are. Unless out was given, it goes when this object does."""
        command.flags(json=True)
        earlier = {path: _stamp(path) for path in self.folder.glob("*.png")}
        session = command.start()
        self.json: dict[str, Any] = json.loads(session.finish())
        self.text = session.text
        """The answer, as the command prints it."""
        self.messages = session.messages
        """The notes and warnings that were printed."""
        self._scratch, self._summary = command.scratch, summary
        drawn = [path for path in sorted(self.folder.glob("*.png")) if earlier.get(path) != _stamp(path)]
        self._figures = [_embed(path) for path in drawn] if drawn else self._page_figures()

    @functools.cached_property
    def summary(self) -> pd.DataFrame:
        """The main table."""
        return from_records(self.json.get(self._summary) or [])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "json":
            raise AttributeError(name)
        if name not in self.json:
            raise AttributeError(f"there is no {name!r} here; choose from summary, {', '.join(self.json)}")
        value = self.json[name]
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            value = from_records(value)
        setattr(self, name, value)
        return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.json})

    def __fspath__(self) -> str:
        return str(self.folder)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Copies the files to a folder that does not exist yet."""
        return Path(shutil.copytree(self.folder, folder))

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_html_(self) -> str:
        warnings = [line for line in self.messages if line.startswith("warning: ")]
        parts = [f"<pre>{html.escape(repr(self))}</pre>", *(f"<p>{html.escape(line)}</p>" for line in warnings)]
        for source, name in self._figures:
            style = "max-width: 100%; width: 40em; background: white"
            parts.append(f'<img src="{html.escape(source)}" alt="{html.escape(name)}" style="{style}">')
        return "\n".join(parts)

    def _page_figures(self) -> list[tuple[str, str]]:
        """Returns the address and the name of the first figures in the folder's page, if it has one."""
        page = self.folder / "report.html"
        text = page.read_text(encoding="utf-8") if page.is_file() else ""
        found = re.findall(r'<img src="(data:[^"]*)" alt="([^"]*)"', text)
        return [(html.unescape(source), html.unescape(name)) for source, name in found[:MOST_FIGURES]]


def _embed(picture: Path) -> tuple[str, str]:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode(), f"Figure: {picture.stem}"


def _stamp(path: Path) -> tuple[int, int] | None:
    """Returns what changes when a file is replaced, or None if there is none."""
    return (path.stat().st_ino, path.stat().st_mtime_ns) if path.is_file() else None


class Plan(Report):
    """What plan recommends."""

    def __init__(self, command: Command, out: str | os.PathLike[str] | None, summary: str) -> None:
        super().__init__(command, out, summary)
        self.schedule = read_csv(self.folder / "schedule.csv")
        """The arm of each step, in which 1 is the treatment."""


class Results(Report):
    """What run found. Its tables are read at once, so a later run into the same folder leaves them alone."""

    def __init__(self, command: Command, out: str | os.PathLike[str] | None) -> None:
        super().__init__(command, out, "rows")
        self.summary = read_csv(self.folder / "summary.csv")
        self.replications = read_csv(self.folder / "replications.csv")
        """A row for each cell, design, estimator and replication."""
        self.pairs = read_csv(self.folder / "pairs.csv")
        """The paired difference in MSE of each two designs."""
        has_pilots = (self.folder / "pilots.csv").is_file()
        self.pilots = read_csv(self.folder / "pilots.csv") if has_pilots else pd.DataFrame()
        self._logs_stamp = _stamp(self.folder / "logs.parquet")

    @property
    def logs(self) -> pd.DataFrame:
        """Every replication's log, after logs=True. pandas reads it with pyarrow or fastparquet."""
        path = self.folder / "logs.parquet"
        if self._logs_stamp is None:
            raise Error("no logs were kept; run again with logs=True")
        if self._logs_stamp != _stamp(path):
            raise Error(f"{path} has been replaced since these results; take the logs from the later run")
        return pd.read_parquet(path)
