"""Prints lines, tables, verdicts and progress, with colour if the output is a terminal."""

from __future__ import annotations

import os
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from sdpverify.jobs.worker import watcher
from sdpverify.reports.sheets import Sheet

_COLOURS = {
    "correct": 32,
    "reproduced": 32,
    "bettered": 36,
    "wrong": 31,
    "differs": 33,
    "undecided": 33,
}
_QUIET_SECONDS = 2
_LOG_SECONDS = 30
_LINES_AT_ONCE = 10_000
_NOTE_WIDTH = 100


def painted(word: str) -> str:
    allowed = (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )
    return f"\x1b[{_COLOURS[word]}m{word}\x1b[0m" if allowed and word in _COLOURS else word


def printable(text: str) -> str:
    """The text with control characters, other than tab and newline, replaced by "?"."""
    if text.replace("\n", "").isprintable():  # Quicker than the search, on a long form.
        return text
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(*lines: str) -> None:
    for start in range(0, len(lines), _LINES_AT_ONCE):
        print(printable("\n".join(lines[start : start + _LINES_AT_ONCE])))


def say_wrapped(*paragraphs: str) -> None:
    """For prose. A command that is to be copied must stay on one line."""
    wrapper = textwrap.TextWrapper(_NOTE_WIDTH, break_on_hyphens=False, break_long_words=False)
    say(*map(wrapper.fill, paragraphs))


def say_verdict(verdict: str, note: str = "") -> None:
    print(f"Verdict: {painted(verdict)}" + (f" ({printable(note)})" if note else ""))


def note(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"note: {printable(notice)}", file=sys.stderr)


def show(sheet: Sheet, most: int | None = None, wrap: int = 70) -> None:
    if not sheet.rows:
        return
    from tabulate import tabulate

    rows = [
        ["" if cell is None else painted(printable(str(cell))) for cell in row]
        for row in sheet.rows[:most]
    ]
    columns = list(zip(*rows, strict=True))
    alignment = [
        "right" if all(re.fullmatch(r"[<+\d.,%]*", c) for c in column) else "left"
        for column in columns
    ]
    widths = [wrap if max(map(len, column)) > wrap else None for column in columns]
    headers = list(map(printable, sheet.headers))
    print(sheet.title)
    print(tabulate(rows, headers, disable_numparse=True, colalign=alignment, maxcolwidths=widths))
    if len(rows) < len(sheet.rows):
        print(f"... and {len(sheet.rows) - len(rows)} more")
    if sheet.note:
        say_wrapped(sheet.note)
    print()


@contextmanager
def status_line() -> Iterator[None]:
    """Shows what a long call is doing: in place on a terminal, and now and then in a log."""
    live, started = sys.stderr.isatty(), time.monotonic()
    due, shown = started + (_QUIET_SECONDS if live else _LOG_SECONDS), 0

    def update(status: str) -> None:
        nonlocal due, shown
        if (now := time.monotonic()) >= due:
            due = now + (0.2 if live else _LOG_SECONDS)
            line = f"[{now - started:.0f} s] {status}"
            if live:
                line = line[: shutil.get_terminal_size().columns - 1]
                line, shown = f"\r{line:<{shown}}", len(line)
            print(line, end="" if live else "\n", file=sys.stderr, flush=True)

    token = watcher.set(update)
    try:
        yield
    finally:
        watcher.reset(token)
        if shown:
            print(f"\r{'':<{shown}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a plain line now and then."""
    if not sys.stderr.isatty():
        started = time.monotonic()
        due = started + _LOG_SECONDS

        def log(done: int, total: int) -> None:
            nonlocal due
            if (now := time.monotonic()) >= due:
                due = now + _LOG_SECONDS
                print(
                    f"[{now - started:.0f} s] {done:,} of {total:,} jobs",
                    file=sys.stderr,
                    flush=True,
                )

        yield log
        return
    from tqdm import tqdm

    with tqdm(unit="job", leave=False, delay=1, maxinterval=0.1, miniters=1) as bar:

        def update(done: int, total: int) -> None:
            if done < bar.n:  # A new batch of jobs.
                bar.n = bar.last_print_n = 0
            bar.total = total
            bar.update(done - bar.n)

        yield update
