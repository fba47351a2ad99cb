"""Running the compiler, and the programs that it builds."""

import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


class DiderotError(Exception):
    """Diderot has failed. The text is its own message."""


class CompileError(DiderotError):
    """A program cannot be compiled."""


class RunError(DiderotError):
    """A program has refused its inputs, or has failed while it ran."""


class DiderotWarning(UserWarning):
    """A warning from the compiler or from a run."""


def find_compiler() -> str:
    """Return the command that DIDEROT names, or else the one on the PATH or where Go installs it."""
    name = os.environ.get("DIDEROT") or "diderot"
    # A notebook's server often starts with a shorter PATH than a terminal does.
    found = shutil.which(name) or shutil.which(name, path=os.environ.get("GOBIN") or Path.home() / "go" / "bin")
    if found is None:
        raise DiderotError(
            f"cannot find the command {name}; install it with `go install ./cmd/diderot` in Diderot's folder, "
            "or set DIDEROT to its path"
        )
    return found


@dataclass(frozen=True)
class Ending:
    """How a command has ended."""

    failed: bool
    message: str


_INTERRUPTED = 130


def run(words: Sequence[str], on_line: Callable[[str], object], given: str = "") -> Ending:
    """Run a command with some text as its input, and pass on each line that it prints."""
    # With one pipe and two files, neither side can wait for the other for ever.
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as messages:
        source.write(given.encode())
        source.seek(0)
        with subprocess.Popen(
            words, stdin=source, stdout=subprocess.PIPE, stderr=messages, encoding="utf-8", errors="replace"
        ) as process:
            try:
                for line in process.stdout or ():
                    on_line(line)
                status = process.wait()
            finally:
                _stop(process)
        if status in (_INTERRUPTED, -signal.SIGINT):
            raise KeyboardInterrupt
        messages.seek(0)
        message = messages.read().decode(errors="replace").strip()
    if status < 0:
        message = f"{message}\nthe process was ended by signal {-status}".strip()
    return Ending(status != 0, message)


def _stop(process: "subprocess.Popen[str]") -> None:
    """End a process that still runs. An interrupt comes first, so that it can remove its files."""
    try:
        if process.poll() is None and os.name == "posix":
            process.send_signal(signal.SIGINT)
            process.wait(timeout=2)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()
