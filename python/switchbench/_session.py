"""One run of the binary, and the frames that pass over its pipes. cmd/internal/host has their format."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import weakref
from pathlib import Path
from typing import IO, Callable, Mapping, Sequence, cast

from ._console import Console
from ._errors import Error, InputError
from ._plugins import Answer, Plugin

HEADER = struct.Struct("<cII")
BAD_INPUT = 2
SECONDS_TO_LEAVE = 5


def find_binary(search_path: bool = True) -> str:
    """Returns $SWITCHBENCH_BINARY, or the package's own binary, or in a clone the one on the PATH."""
    own = Path(__file__).parent / "bin" / ("switchbench.exe" if os.name == "nt" else "switchbench")
    path = os.environ.get("SWITCHBENCH_BINARY") or (str(own) if own.is_file() else None)
    if path is None and search_path:
        path = shutil.which("switchbench")
    if path is None:
        raise Error("the switchbench binary is missing; install the package with pip, or set SWITCHBENCH_BINARY")
    return path


class Session:
    """A command that is running. While its output is read, its questions are answered on the same thread."""

    def __init__(self, args: Sequence[str], plugins: Mapping[str, Plugin], quiet: bool,
                 reword: Callable[[str], str] = str) -> None:
        self.text = ""
        """What the command would have printed without --json."""
        self.messages: list[str] = []
        """Its notes and warnings."""
        self._plugins, self._reword = plugins, reword
        self._console = Console(quiet)
        self._answers: dict[int, Answer] = {}
        self._words, self._stderr = bytearray(), bytearray()
        self._lines_shown, self._is_in_message = 0, False
        self._crash = tempfile.TemporaryFile()
        binary = find_binary()
        try:
            # Ctrl-C is kept from the binary, so that it does not end an environment that is lying idle.
            self._process = subprocess.Popen(
                [binary, "--hosted", *args], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._crash,
                start_new_session=True, creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0))
        except OSError as error:
            self._crash.close()
            raise Error(f"{binary} could not be started: {error}") from None
        self._in, self._out = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._stop = weakref.finalize(self, _stop, self._process, self._crash, os.getpid())

    def close(self) -> None:
        """Ends the command and any programs that it started, and waits for that."""
        self._stop()
        self._console.clear()

    def finish(self) -> bytes:
        """Runs the command to its end, and returns its output."""
        with contextlib.closing(self):
            output = b"".join(iter(self._next_output, None))
            self._check_exit()
        self.text = self._reword(self._words.decode(errors="replace"))
        return output

    def read(self) -> bytes:
        """Returns the command's next write."""
        output = self._next_output()
        if output is None:
            self._check_exit()
            raise Error("switchbench ended early")
        return output

    def send(self, payload: bytes, channel: int = 0) -> None:
        try:
            self._in.write(HEADER.pack(b"a", channel, len(payload)) + payload)
            self._in.flush()
        except BrokenPipeError:
            pass  # The command has ended, and what is left to read says why.

    def _next_output(self) -> bytes | None:
        while True:
            header = self._out.read(HEADER.size)
            if len(header) < HEADER.size:
                return None
            kind, channel, size = HEADER.unpack(header)
            payload = self._out.read(size)
            if len(payload) < size:
                return None
            if kind == b"o":
                return payload
            if kind == b"q":
                self._answer(channel, payload)
            else:
                self._note(kind, channel, payload)

    def _answer(self, channel: int, question: bytes) -> None:
        answer = self._answers.get(channel)
        if answer is not None:  # A conversation may close just before its last question.
            self.send(answer(json.loads(question.decode())).encode(), channel)

    def _note(self, kind: bytes, channel: int, payload: bytes) -> None:
        if kind == b"n":
            key = json.loads(payload)[0]
            if key not in self._plugins:
                raise InputError(f"the config names the Python {key!r}, which this call was not given; pass it again")
            self._answers[channel] = self._plugins[key].open(key)
        elif kind == b"x":
            self._answers.pop(channel, None)
        elif kind == b"p":
            self._console.progress(**json.loads(payload))
        elif kind == b"t":
            self._words += payload
        elif kind == b"e":
            self._stderr += payload
            self._show_messages()

    def _show_messages(self) -> None:
        """A long message goes on in indented lines. The rest is advice for a shell."""
        lines = self._stderr.split(b"\n")[:-1]
        for raw in lines[self._lines_shown:]:
            line = self._reword(raw.decode(errors="replace"))
            if line.startswith(("note: ", "warning: ")):
                self.messages.append(line)
            elif line.startswith(" ") and self._is_in_message:
                self.messages[-1] += " " + line.strip()
            else:
                self._is_in_message = False
                continue
            self._is_in_message = True
            self._console.say(line)
        self._lines_shown = len(lines)

    def _check_exit(self) -> None:
        status = self._process.wait()
        if status == 0:
            return
        self._crash.seek(0)
        said = self._reword((self._stderr + self._crash.read()).decode(errors="replace"))
        _, found, reason = ("\n" + said).rpartition("\nswitchbench: ")
        if not found:
            raise Error(f"switchbench ended with status {status}\n{said}".strip())
        if status == BAD_INPUT:
            raise InputError(reason.partition("\nTry '")[0].strip())
        warnings = [line for line in self.messages if line.startswith("warning: ")]
        raise Error("\n".join([*warnings, reason.strip()]))


def _stop(process: subprocess.Popen[bytes], crash: IO[bytes], owner: int) -> None:
    if os.getpid() != owner:  # A forked copy leaves the binary to its parent.
        return
    if sys.platform != "win32":  # A forked copy may hold the pipe open, so closing that is not enough.
        process.terminate()
    for stream in (process.stdout, process.stdin, crash):
        with contextlib.suppress(OSError):
            cast(IO[bytes], stream).close()
    try:
        process.wait(SECONDS_TO_LEAVE)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
