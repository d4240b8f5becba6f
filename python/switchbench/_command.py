"""Python values as a command's arguments: configs, overrides, flags and tables of data."""

from __future__ import annotations

import csv
import datetime
import io
import json
import os
import re
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any, Iterable, Mapping

import numpy as np
import pandas as pd

from ._errors import InputError
from ._plugins import Design, Environment, Estimator, Plugin, Schedule
from ._session import Session

# The lists of a config that may hold plug-ins.
LISTS: Mapping[str, type[Plugin]] = {"design": Design, "estimator": Estimator, "world": Environment}
METHODS = ("choose", "schedule", "estimate", "step")


class Scratch:
    """A temporary folder that lasts as long as anything refers to it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="switchbench-"))
        weakref.finalize(self, self._remove, self.path, os.getpid())

    @staticmethod
    def _remove(path: Path, owner: int) -> None:
        if os.getpid() == owner:
            shutil.rmtree(path, ignore_errors=True)

    def new_file(self, name: str) -> Path:
        path, n = self.path / name, 1
        while path.exists():
            n += 1
            path = self.path / f"{n}-{name}"
        return path


class Command:
    """Gathers a command's arguments, with the files and the plug-ins that they name."""

    def __init__(self, name: str, quiet: bool) -> None:
        self.scratch = Scratch()
        self._name, self._quiet = name, quiet
        self._flags: list[str] = []
        self._operands: list[str] = []
        self._plugins: dict[str, Plugin] = {}

    def start(self) -> Session:
        args = [self._name, *self._flags, "--", *self._operands]
        return Session(args, self._plugins, self._quiet, self._reword)

    def _reword(self, message: str) -> str:
        """Takes out what the caller never wrote: the temporary folder, its config's ending, and --set."""
        folder = re.escape(f"{self.scratch.path}{os.sep}")
        message = re.sub(folder + r"([\w-]+)\.toml", r"\1", message)
        return re.sub(folder, "", message).replace(" with --set: ", ": ")

    @property
    def has_unversioned_world(self) -> bool:
        return any(isinstance(plugin, Environment) and plugin.version is None for plugin in self._plugins.values())

    def flags(self, **values: Any) -> None:
        """Adds --max-p=2 for max_p=2, and --from for from_. None adds nothing."""
        for key, value in values.items():
            name = key.rstrip("_").replace("_", "-")
            if value is not None:
                self._flags.append(f"--{name}={self._flag_text(name, value)}")

    def _flag_text(self, name: str, value: Any) -> str:
        if isinstance(value, pd.DataFrame):
            return self._save(name, value)
        if isinstance(value, os.PathLike):
            return str(os.fspath(value))
        if isinstance(value, (bool, np.bool_)):
            return str(value).lower()
        if isinstance(value, datetime.timedelta):
            return f"{value.total_seconds():.15g}s"
        if isinstance(value, Iterable) and not isinstance(value, str):
            line = io.StringIO()
            csv.writer(line).writerow(value)
            return line.getvalue().rstrip("\r\n")
        return str(value)

    def out(self, folder: str | os.PathLike[str] | None) -> Path:
        """Names the folder for the results, by default a temporary one."""
        path = self.scratch.path / "results" if folder is None else Path(folder).absolute()
        self.flags(out=path)
        return path

    def data(self, name: str, data: Any) -> None:
        """Names the file of a series: a path, a DataFrame, a Series or a dict of columns."""
        if isinstance(data, (pd.DataFrame, pd.Series, Mapping)):
            self._operands.append(self._save(name, pd.DataFrame(data)))
        elif isinstance(data, (str, os.PathLike)) and data != "-":
            self._operands.append(os.fspath(data))
        else:
            raise TypeError(f"{name} is {data!r:.60}; give a DataFrame, a dict of columns or the path of a file")

    def _save(self, name: str, frame: pd.DataFrame) -> str:
        """An index is kept if it has a name or holds times."""
        if isinstance(frame.index, pd.PeriodIndex):
            frame = frame.to_timestamp()
        if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
            frame = frame.rename_axis("time")
        levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
        if levels:
            frame = frame.reset_index(levels)
        path = self.scratch.new_file(f"{name}.csv")
        frame.to_csv(path, index=False)
        return str(path)

    def config(self, config: Any) -> None:
        """Names the config: a file, a preset, a world, a dict of keys, or an environment in Python."""
        if isinstance(config, os.PathLike) or isinstance(config, str) and _is_path(config):
            self._operands.append(os.fspath(config))
            return
        if isinstance(config, str):
            name, text = config.replace(":", "-"), Session(["config", "--", config], {}, True).finish().decode()
        else:
            given = config if isinstance(config, Mapping) else {"environment": config}
            name, keys = "study", self._with_tables(given) or {"seed": 1}  # An empty file is taken for a mistake.
            text = "".join(f"{_quote(key)} = {self._toml(key, value)}\n" for key, value in keys.items())
        path = self.scratch.new_file(f"{name}.toml")
        path.write_text(text, encoding="utf-8")
        self._operands.append(str(path))
        if not (isinstance(config, Mapping) and "directory" in config):
            self._set("directory", Path.cwd())

    def override(self, keys: Mapping[str, Any], **added: Any) -> None:
        """Overrides the config's keys, and adds entries to its lists, such as design={"mine": function}."""
        keys = self._with_tables(keys)
        for key in LISTS:
            if key in keys:
                self._set(key, keys[key])
            for table in self._entries(key, added.get(key)):
                self._flags.append(f"--set={key}+={self._toml(key, table)}")
        for key, value in keys.items():
            if key not in LISTS:
                self._set(key, value)

    def _set(self, key: str, value: Any) -> None:
        """A dict changes only the keys that it has, unless it names a kind."""
        if value is None:
            return
        if isinstance(value, Mapping) and not (key == "environment" and "kind" in value):
            for inner, entry in value.items():
                self._set(f"{key}.{inner}", entry)
        else:
            self._flags.append(f"--set={key}={self._toml(key, value)}")

    def _with_tables(self, keys: Mapping[str, Any]) -> dict[str, Any]:
        """Returns a config's keys, with tables in place of its plug-ins and kinds."""
        tables = {key: value for key, value in keys.items() if value is not None}
        for key, value in tables.items():
            if key == "environment":
                tables[key] = self._table(Environment, value, None)
                if tables[key].get("kind") == "python":
                    tables[key].pop("name", None)
            elif key in LISTS:
                tables[key] = self._entries(key, value)
        return tables

    def _entries(self, key: str, entries: Any) -> list[dict[str, Any]]:
        """Takes a dict by name, a list, or one entry."""
        if entries is None:
            return []
        if isinstance(entries, Mapping) and "kind" not in entries:
            return [self._table(LISTS[key], entry, str(name)) for name, entry in entries.items()]
        listed = entries if isinstance(entries, (list, tuple)) else [entries]
        return [self._table(LISTS[key], entry, None) for entry in listed]

    def _table(self, wrapper: type[Plugin], entry: Any, name: str | None) -> dict[str, Any]:
        if isinstance(entry, str):
            entry = {"kind": entry}
        if isinstance(entry, Mapping):
            return dict(entry) if name is None else {**entry, "name": name}
        plugin = as_plugin(wrapper, entry)
        name = plugin.name if name is None else name
        key = f"{plugin.role} {name}"
        if key in self._plugins:
            raise InputError(f"{plugin.role}: the name {name!r} is used twice; give each a name of its own, in a dict")
        self._plugins[key] = plugin
        return {**plugin.table(key), "name": name}

    def _toml(self, key: str, value: Any) -> str:
        if isinstance(value, pd.DataFrame):
            value = self._save("data", value)
        elif isinstance(value, os.PathLike):
            value = os.path.abspath(value)
        elif isinstance(value, (np.generic, np.ndarray, pd.Series, pd.Index)):
            value = value.tolist()
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, (int, float)):
            return repr(value)
        if isinstance(value, (str, datetime.date)):
            return _quote(str(value))
        if isinstance(value, Mapping):
            given = ((inner, entry) for inner, entry in value.items() if entry is not None)
            return "{" + ", ".join(f"{_quote(k)} = {self._toml(f'{key}.{k}', entry)}" for k, entry in given) + "}"
        if isinstance(value, (list, tuple, range)):
            return "[" + ", ".join(self._toml(key, entry) for entry in value) + "]"
        raise TypeError(f"{key}: a config cannot hold {value!r:.60}; give numbers, text, lists or dicts")


def as_plugin(wrapper: type[Plugin], entry: Any) -> Plugin:
    if isinstance(entry, wrapper):
        return entry
    if isinstance(entry, Plugin) or not (callable(entry) or any(hasattr(entry, name) for name in METHODS)):
        raise TypeError(f"{entry!r:.60} is no {wrapper.role}; give a kind, a dict of keys, a function or a class")
    if wrapper is Design and hasattr(entry, "schedule") and callable(entry.schedule) and not hasattr(entry, "choose"):
        return Schedule(entry)
    return wrapper(entry)


def _is_path(text: str) -> bool:
    return os.path.isfile(text) or any(mark in text for mark in "./\\")


def _quote(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False).replace("\x7f", "\\u007f")
