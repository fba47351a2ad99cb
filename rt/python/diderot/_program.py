"""Compiling a program, and running it."""

import json
import os
import re
import shutil
import sys
import tempfile
import warnings
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from diderot import _command, _inputs, _outputs
from diderot._command import CompileError, DiderotWarning, RunError
from diderot._image import Frame, Output
from diderot._inputs import Value
from diderot._variable import ProgramJson, by_name


def compile(
    source: "str | os.PathLike[str]",
    *,
    double: bool = False,
    long_int: bool = False,
    consts: Mapping[str, bool | int | float | str] | None = None,
) -> "Program":
    """Compile a file, a program that comes with Diderot such as "std/render", or the text of a program.

    A string is the text if it has a line break or a semicolon. Its imports then start from the current folder.
    """
    words = [_command.find_compiler(), "run"]
    words += ["--double"] * double + ["--long-int"] * long_int
    for name, value in (consts or {}).items():
        words.append(f"--C{name}={str(value).lower() if isinstance(value, bool) else value}")
    path, text = os.fspath(source), ""
    if isinstance(source, str) and ("\n" in source or ";" in source):
        path, text = "-", source
    elif path.startswith("-"):
        path = os.path.join(os.curdir, path)
    lines: list[str] = []
    ending = _command.run([*words, path, "--help-json"], lines.append, text)
    if ending.failed:
        raise CompileError(ending.message)
    _warn(ending.message)
    description: ProgramJson = json.loads("".join(lines))
    return Program(description, Path(description["executable"]).read_bytes())


def _warn(message: str) -> None:
    if message:
        warnings.warn(message, DiderotWarning, stacklevel=3)


def _remove_if_own(folder: str, process: int) -> None:
    if os.getpid() == process:  # a forked worker shares the folder with its parent
        shutil.rmtree(folder, ignore_errors=True)


class Program:
    """A compiled program, as compile returns it. Call it with its inputs. Calls may overlap."""

    def __init__(self, description: ProgramJson, executable: bytes) -> None:
        self._description = description
        self._inputs, self._outputs = by_name(description["inputs"]), by_name(description["outputs"])
        # The compiler drops executables from its cache, so this program has a copy.
        folder = tempfile.mkdtemp(prefix="diderot-")
        weakref.finalize(self, _remove_if_own, folder, os.getpid())
        self._executable = Path(folder, "diderot.exe")
        self._executable.write_bytes(executable)
        self._executable.chmod(0o700)

    def __reduce__(self) -> "tuple[type[Program], tuple[ProgramJson, bytes]]":
        return Program, (self._description, self._executable.read_bytes())

    def __repr__(self) -> str:
        inputs = [f"  input {v.name}: {v.doc}" for v in self._inputs.values()]
        return "\n".join(["Program", *inputs, *(f"  output {v.name}: {v.type}" for v in self._outputs.values())])

    def __call__(self, /, **inputs: Value) -> dict[str, Output]:
        """Run the program, and return its outputs by their names."""
        return self.run(inputs)

    def run(
        self,
        inputs: Mapping[str, Value] | None = None,
        *,
        files: "Mapping[str, str | os.PathLike[str]] | None" = None,
        types: Mapping[str, DTypeLike] | None = None,
        like: "Value | None" = None,
        space: Frame | None = None,
        limit: int | None = None,
        workers: int | None = None,
        strict: bool = False,
        flags: Sequence[str] = (),
    ) -> dict[str, Output]:
        """Run the program as a call does, with options. Each is the flag of its name, apart from these:

        files: where some outputs go, in any format. They are then left out of the result.
        types: the sample types of some outputs.
        flags: further words for the command line, such as ["--vectors", "warp", "LPS"].
        """
        inputs, files, types = inputs or {}, files or {}, types or {}
        for names, known, what in [(inputs, self._inputs, "input"), ({**files, **types}, self._outputs, "output")]:
            if unknown := [name for name in names if name not in known]:
                raise TypeError(f"the program has no {what} {unknown[0]!r}; it has {', '.join(known) or 'none'}")
        with tempfile.TemporaryDirectory(prefix="diderot-") as temporary:
            folder, words = Path(temporary), [str(self._executable)]
            for number, (name, value) in enumerate(inputs.items()):
                try:
                    words += ["-" + name, *_inputs.words(self._inputs[name], value, folder / f"array{number}")]
                except (TypeError, ValueError) as error:
                    raise type(error)(f"input {name}: {error}") from None
            if like is not None:
                words += ["--like", _inputs.image_file(like, 0, folder / "like")]
            for flag, chosen in [("--space", space), ("--limit", limit), ("--nworkers", workers)]:
                words += [flag, str(chosen)] if chosen is not None else []
            for name, dtype in types.items():
                words += ["--type-" + name, np.dtype(dtype).name]
            stems = {name: folder / f"output{number}" for number, name in enumerate(self._outputs) if name not in files}
            for name, path in {**{name: stem.with_suffix(".nrrd") for name, stem in stems.items()}, **files}.items():
                words += ["--output-" + name, _inputs.file_name(path)]
            world_file = folder / "world.json"
            words += ["--world-json", str(world_file)] if stems else []
            ending = _command.run([*words, *["--strict"] * strict, *flags], sys.stdout.write)
            message = _without_own_names(ending.message, folder)
            if ending.failed:
                raise RunError(message)
            _warn(message)
            world: _outputs.WorldJson = json.loads(world_file.read_bytes()) if stems else {}
            x_last = self._has_x_last(inputs, like)
            return {name: _outputs.read(self._outputs[name], stem, world, x_last) for name, stem in stems.items()}

    def _has_x_last(self, inputs: Mapping[str, Value], like: "Value | None") -> bool | None:
        """Say how the first image in memory is indexed. A look-up table, with its one axis, does not tell."""
        images = [inputs[name] for name, variable in self._inputs.items() if variable.axes > 1 and name in inputs]
        orders = map(_inputs.has_x_last, images if like is None else [like, *images])
        return next((order for order in orders if order is not None), None)


def _without_own_names(message: str, folder: Path) -> str:
    """Return a run's message without the names of temporary files, which mean nothing to the caller."""
    message = re.sub(re.escape(str(folder) + os.sep) + r"(array\d+|like)\.\w+", "the array", message)
    return re.sub(r"(?m)^diderot\.exe: ", "", message)
