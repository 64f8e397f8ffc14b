"""``check_sets``: has the oracle check a user's list of minimal paths or cuts against a system."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.errors import InputError, excerpt, suggestion
from sdpverify.formats.diagnostics import refuse_warnings
from sdpverify.formats.files import FilePath
from sdpverify.formats.graphs.ends import Ends
from sdpverify.formats.options import ReadOptions
from sdpverify.formats.sets.as_written import WrittenList, read_list
from sdpverify.formats.text.cells import Row
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.bits import mask_of
from sdpverify.model.documents import Document
from sdpverify.model.system import Sense, System, other_side
from sdpverify.oracle.faults import SetFaultKind, SetFinding, Verdict

from .commands import Request, request_for

MOST_MISSING = 5000
_KINDS: tuple[SetFaultKind, ...] = ("missing", "not_minimal", "wrong")

Names = tuple[str, ...]


class SetFault(NamedTuple):
    """A fault in a list of sets.

    It shows when just the components in ``witness`` work (for paths) or have failed (for cuts).
    """

    kind: SetFaultKind
    members: Names
    line: int | None
    witness: Names
    message: str


@dataclass(frozen=True)
class SetCheck:
    """The result of ``check_sets``.

    Attributes
    ----------
    verdict : {"correct", "wrong", "undecided"}
    side : {"paths", "cuts"}
    count : int
        How many sets the list has.
    missing, not_minimal, wrong : list of tuples of str
        The minimal sets that it lacks, up to 5,000; its sets that hold a smaller one or come twice;
        and those that are no path or cut at all.
    faults : tuple of SetFault
        The same, each with its ``kind``, ``members``, ``line``, ``witness`` and ``message``.
    note, read_as, warnings
        More about the verdict, how the list was read, and the warnings about that.

    Examples
    --------
    >>> import sdpverify as sv
    >>> (fault,) = sv.check_sets(sv.from_sets(["a"]), ["a", "a"]).faults
    >>> fault.kind, fault.line
    ('not_minimal', 2)
    """

    verdict: Verdict
    side: Sense
    count: int
    faults: tuple[SetFault, ...] = ()
    note: str = ""
    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def _of_kind(self, kind: SetFaultKind) -> list[Names]:
        return [fault.members for fault in self.faults if fault.kind == kind]

    @property
    def missing(self) -> list[Names]:
        return self._of_kind("missing")

    @property
    def not_minimal(self) -> list[Names]:
        return self._of_kind("not_minimal")

    @property
    def wrong(self) -> list[Names]:
        return self._of_kind("wrong")

    def to_json(self) -> Document:
        head = {"verdict": self.verdict, "side": self.side, "count": self.count}
        faults = [fault._asdict() for fault in self.faults]
        lists: Document = {kind: self._of_kind(kind) for kind in _KINDS}
        return head | lists | {"faults": faults, "note": self.note, "warnings": self.warnings}


def check_sets(
    system: SystemLike,
    sets: FilePath | Iterable[Iterable[object]],
    side: Sense | None = None,
    *,
    max_size: int | None = None,
    options: ReadOptions | None = None,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
) -> SetCheck:
    """Check a list of minimal paths or cuts against a system, as it is written. Gives a SetCheck.

    Parameters
    ----------
    system : System, corpus name or file
    sets : file, or iterable of iterables of names
        In a network, a link may also be a tuple of its ends, and a path a list of its nodes.
    side : {"paths", "cuts"}, optional
        What the list claims to hold. By default, the system's own side.
    max_size : int, optional
        A larger set need not be in the list.
    options : ReadOptions, optional
        How to read the list's file.
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> check = sv.check_sets("bridge", ["ad", "be", "acde", "bc"])
    >>> check.missing, check.not_minimal, check.wrong
    ([('a', 'c', 'e'), ('b', 'c', 'd')], [('a', 'c', 'd', 'e')], [('b', 'c')])
    """
    request, options = request_for(load_system(system), side, max_size), options or ReadOptions()
    if isinstance(sets, str | os.PathLike):
        written = read_list(sets, request.side, request.system, options)
    else:
        written = WrittenList(_given_rows(sets, request))
    if options.strict:
        refuse_warnings(written.warnings)
    _require_known_names(written, request.system)
    check, stopped = run_own(partial(_checked, request, written.rows), Limits(time, memory))
    advice = f"{stopped}; allow more --time or --memory"
    check = check or SetCheck("undecided", request.side, len(written.rows), note=advice)
    return replace(check, read_as=written.read_as, warnings=written.warnings)


def _given_rows(sets: Iterable[Iterable[object]], request: Request) -> list[Row]:
    """The sets by name. As from NetworkX, a link may be its ends, and a path its nodes."""
    ends, known = Ends(request.system), set(request.system.names)

    def name(member: object) -> str:
        is_named = str(member) in known or str(member) in ends.nodes or not ends.link_names
        if is_named or not isinstance(member, tuple) or len(member) not in (2, 3):
            return str(member)
        return ends.link(*map(str, member))

    rows = [Row(number, list(map(name, own))) for number, own in enumerate(sets, 1)]
    are_links = all(ends.link_names.issuperset(row.cells) for row in rows)
    return rows if are_links or request.side == "cuts" else ends.routes(rows) or rows


def _require_known_names(written: WrittenList, system: System) -> None:
    """Raise InputError if most names of a set are unknown: the file was probably misread."""
    known = set(system.names)
    for line, cells in written.rows:
        unknown = [name for name in cells if name not in known]
        if 2 * len(unknown) > len(cells):
            hint = suggestion(unknown[0], known) or "; is it a title, or for another system?"
            cause = f"{excerpt(unknown[0])} is no component of {system.name}{hint}"
            raise InputError(cause, written.file, line)


def _checked(request: Request, rows: Sequence[Row]) -> SetCheck:
    from sdpverify.oracle.check import find_set_faults

    system, side, max_size, _ = request
    progress(f"checking {len(rows):,} sets")
    faults, lines = _faults_in_writing(system, rows)
    judge = partial(find_set_faults, system, list(lines), max_size=max_size)
    findings = judge(of_other_side=side != system.sense, limit=MOST_MISSING + 1)
    missing = [each for each in findings if each.kind == "missing"]
    note = f"more are missing than the {MOST_MISSING:,} shown" if missing[MOST_MISSING:] else ""
    findings = findings[: len(findings) - len(missing[MOST_MISSING:])]
    faults += [_fault(finding, lines.get(finding.members), request) for finding in findings]
    faults.sort(
        key=lambda each: (_KINDS.index(each.kind), each.line, len(each.members), each.members)
    )
    check = SetCheck("wrong" if faults else "correct", side, len(rows), tuple(faults), note)
    checkpoint(check)
    if check.wrong and lines and not judge(of_other_side=side == system.sense, limit=1):
        other = other_side(side)
        return replace(
            check, note=f"the list is right for the minimal {other}: give --side {other}"
        )
    return check


def _faults_in_writing(
    system: System, rows: Sequence[Row]
) -> tuple[list[SetFault], dict[int, int]]:
    """The faults of repeated sets and unknown names; and the line of each other set, by mask."""
    place = {name: i for i, name in enumerate(system.names)}
    faults, lines = [], dict[int, int]()
    for line, cells in rows:
        known = tuple(name for name in cells if name in place)
        members = mask_of(map(place.__getitem__, known))
        if unknown := [name for name in cells if name not in place]:
            cause = f"{excerpt(unknown[0])} is no component{suggestion(unknown[0], place)}"
            faults.append(SetFault("wrong", tuple(cells), line, known, cause))
        elif members in lines:
            cause = f"it is on line {lines[members]} already"
            faults.append(SetFault("not_minimal", known, line, known, cause))
        else:
            lines[members] = line
    return faults, lines


def _fault(finding: SetFinding, line: int | None, request: Request) -> SetFault:
    names_of, is_path = request.system.names_of, request.side == "paths"
    kind, members, witness = finding.kind, names_of(finding.members), names_of(finding.state)
    state = "with only {} working" if is_path else "with only {} failed"
    system_works = is_path != (kind == "wrong")
    message = state.format("{" + ", ".join(witness) + "}")
    message += ", the system works" if system_works else ", the system fails"
    return SetFault(kind, members, line, witness, message)
