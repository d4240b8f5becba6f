from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import pytest

import switchbench as sb

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")

# The design notes its own process and the binary's, and then hangs.
STUDY = """
import switchbench as sb
hangs = {"kind": "external", "command": ["sh", "-c", "echo $$ $PPID > new; mv new pids; exec sleep 60"]}
try:
    sb.run("carryover", designs=[hangs], workers=1)
except KeyboardInterrupt:
    print("interrupted")
"""


def is_running(pid: str) -> bool:
    try:
        return Path("/proc", pid, "stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("blow", ["SIGINT", "SIGKILL"])
def test_no_child_outlives_python(blow: str) -> None:
    environment = {**os.environ, "PYTHONPATH": str(Path(sb.__file__).parents[1]), "TMPDIR": os.getcwd()}
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + STUDY
    with subprocess.Popen([sys.executable, "-c", script], env=environment, stdout=subprocess.PIPE) as python:
        while not Path("pids").exists():
            assert python.poll() is None
            time.sleep(0.02)
        python.send_signal(getattr(signal, blow))
        assert python.communicate()[0] == (b"interrupted\n" if blow == "SIGINT" else b"")
    pids, deadline = Path("pids").read_text().split(), time.monotonic() + 20
    while any(map(is_running, pids)) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not any(map(is_running, pids))


def test_an_interrupted_study_resumes(small: dict[str, Any]) -> None:
    starts = []

    def design(past: sb.Past) -> int:
        if past.t == 0:
            starts.append(past.seed)
        if len(starts) == 3:
            raise KeyboardInterrupt
        return past.t % 2

    keys = {"designs": [sb.Design(design, version=1)], "workers": 1, "out": "out"}
    with pytest.raises(KeyboardInterrupt):
        sb.run(small, **keys)
    assert "stopped" not in Path("out/journal.txt").read_text()
    assert sb.run(small, **keys).summary.n.tolist() == [3]
    assert not Path("out/superseded").exists()


def test_progress_shows_in_a_terminal(small: dict[str, Any], capsys: Any, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    sb.run(small, designs=["at"])
    assert "] 4/4" in capsys.readouterr().err
