from __future__ import annotations

import subprocess
from pathlib import Path
from typing import Any, Callable

import pandas as pd
import pytest

from switchbench._session import find_binary


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli() -> Callable[..., str]:
    """Runs the binary as a shell would, and returns what it prints."""
    return lambda *args: subprocess.run([find_binary(), *args], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def grid() -> dict[str, Any]:
    """A market that is quick to learn."""
    return {"days": 4, "replications": 4, "environment": {"learning_days": 50}, "oracle": {"days": 16}}


@pytest.fixture
def small() -> dict[str, Any]:
    return {"days": 2, "replications": 3, "environment": {"kind": "carryover", "steps_per_day": 6}}


@pytest.fixture
def fives() -> dict[str, Any]:
    """A built-in design that treats five steps, and then leaves five alone."""
    return {"kind": "schedule", "file": pd.DataFrame({"treatment": [1] * 5 + [-1] * 5}), "repeat": True}
