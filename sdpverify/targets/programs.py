"""Runs an external program as a target: writes its standard input and reads what it prints."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sdpverify.errors import BadOutput, InputError
from sdpverify.jobs.processes import exit_text

END = "end"
_CANNOT_RUN = (126, 127, 9009)
"""The exit codes with which sh and cmd.exe say that a program is not there."""
_MISSING_CODE = re.compile(
    r"No module named|can't open file|Cannot find module|Could not find or load main class"
    r"|could not open file|error while loading shared libraries|there is no package called"
)


class CommandFailed(Exception):
    """A program exited with an error. ``errors`` is all that it wrote to standard error."""

    def __init__(self, cause: str, errors: str = "") -> None:
        super().__init__(cause)
        self.errors = errors


@dataclass(frozen=True)
class Command:
    """A program that reads one set of integers a line and prints terms.

    Asked for a probability, it also gets a blank line and then ``component p`` lines, and prints a
    number.

    Attributes
    ----------
    line : str
        It is split as a shell would split it, but no shell runs it.
    persistent : bool
        The program is started once: each input ends with the line ``end``, and so must each answer.

    Examples
    --------
    A program that repeats its first line is right for a single set.

    >>> import sdpverify as sv
    >>> import sys
    >>> echo = sv.Command(f'"{sys.executable}" -c "print(input())"')
    >>> echo([[1, 2]]).strip()
    '1 2'
    """

    line: str
    persistent: bool = False

    def arguments(self) -> list[str]:
        try:
            arguments = split_line(self.line)
        except ValueError as error:
            raise InputError(f"cannot split the command {self.line!r}: {error}") from None
        if not arguments or shutil.which(arguments[0]) is None:
            raise InputError(f"the command {self.line!r} names no program that can be run")
        return arguments

    def __call__(self, sets: Sequence[Sequence[int]], p: Mapping[int, float] | None = None) -> str:
        program = Program(self)
        try:
            return program(sets) if p is None else program(sets, p)
        finally:
            program.close()


def split_line(line: str, platform: str | None = None) -> list[str]:
    """Split a command line into words. On Windows, backslashes and single quotes are literal."""
    if (platform or sys.platform) != "win32":
        return shlex.split(line)
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape, lexer.quotes = True, "", "", '"'
    return list(lexer)


def join_line(words: Sequence[str], platform: str | None = None) -> str:
    """The words joined into a command line, quoted for the platform's shell."""
    if (platform or sys.platform) != "win32":
        return shlex.join(words)
    quoted = [subprocess.list2cmdline([word]) for word in words]
    return " ".join(
        f'"{word}"' if re.search(r"[&|<>^();,=]", word) and '"' not in word else word
        for word in quoted
    )


def input_text(arguments: Sequence[Any]) -> str:
    """A function's arguments as a program reads them. Those after the first are its first line."""
    p = arguments[-1] if isinstance(arguments[-1], Mapping) else None
    rows, *first_line = arguments if p is None else arguments[:-1]
    if first_line and isinstance(first_line[0], list):  # The terminals.
        first_line = first_line[0]
    if isinstance(rows, Mapping):
        rows = [(name, kind, *inputs) for name, (kind, inputs) in rows.items()]
    lines = [" ".join(map(str, row)) for row in ([first_line, *rows] if first_line else rows)]
    if p is not None:
        lines += ["", *(f"{component} {probability!r}" for component, probability in p.items())]
    return "".join(f"{line}\n" for line in lines)


class Program:
    """Calls a command as a function would be called, and keeps it running if it is persistent."""

    def __init__(self, command: Command) -> None:
        self._command = command
        self._process: subprocess.Popen[bytes] | None = None
        self._errors = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115

    def __call__(self, *arguments: Any) -> str:
        from sdpverify.formats.files import decoded

        self._errors.truncate(self._errors.seek(0))
        exchange = self._next_answer if self._command.persistent else self._only_answer
        output = exchange(input_text(arguments).encode())
        try:
            return decoded(output, [])
        except InputError as error:
            raise BadOutput(f"the output cannot be read: {error}") from None

    def _start(self) -> subprocess.Popen[bytes]:
        program, *rest = self._command.arguments()
        if os.name == "nt":  # Windows itself would find no .bat or .cmd.
            program = shutil.which(program) or program
        try:
            pipe = subprocess.PIPE
            return subprocess.Popen([program, *rest], stdin=pipe, stdout=pipe, stderr=self._errors)
        except OSError as error:
            raise InputError(f"cannot run {self._command.line!r}: {error.strerror}") from None

    def _only_answer(self, given: bytes) -> bytes:
        process = self._start()
        output, _ = process.communicate(given)
        if process.returncode:
            raise self._failure(process.returncode)
        return output

    def _next_answer(self, given: bytes) -> bytes:
        process = self._process = self._process or self._start()
        assert process.stdin is not None and process.stdout is not None
        with suppress(OSError):  # A program that has died is reported by its closed output.
            process.stdin.write(given + f"{END}\n".encode())
            process.stdin.flush()
        lines: list[bytes] = []
        for line in process.stdout:
            if line.strip() == END.encode():
                return b"".join(lines)
            lines.append(line)
        self._process = None
        if process.wait():
            raise self._failure(process.returncode)
        raise InputError(f"a persistent program must close each answer with {END!r}, and read on")

    def _failure(self, code: int) -> Exception:
        self._errors.seek(0)
        errors = self._errors.read().decode(errors="replace").strip()
        if code in _CANNOT_RUN or _MISSING_CODE.search(errors):
            return InputError(f"cannot run {self._command.line!r}: {errors or exit_text(code)}")
        last = errors.rpartition("\n")[2]
        return CommandFailed(exit_text(code) + (f": {last}" if last else ""), errors)

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
        self._errors.close()
