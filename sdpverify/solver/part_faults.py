"""Blames a fault on a user's own order or negation, with a small input on which that part fails.

The part is called again by itself, on ever smaller families, as the fuzzer shrinks a system. This
only words a fault that has been found already, and never decides a verdict.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from sdpverify.errors import InputError
from sdpverify.formats.outputs import form_from_output
from sdpverify.formats.terms.writing import term_strings
from sdpverify.jobs.child import Stopped
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import mask_of
from sdpverify.model.numbered_sets import Sets, components, minimal, renumbered, smaller_families
from sdpverify.model.system import Gate, GateDag, System
from sdpverify.model.terms import Form, with_names_negated
from sdpverify.oracle.check import find_faults
from sdpverify.oracle.faults import Fault
from sdpverify.targets.calls import Answer, Question
from sdpverify.targets.parts import Misordered, read_order
from sdpverify.targets.process import Caller

_SECONDS = 5
_LONGEST_QUOTE = 200

Complaint = Callable[[Sets, object], str]
"""Says what is wrong with a part's output for these sets, or nothing."""


def order_fault(question: Question, found: Misordered) -> Fault:
    """The fault as it was found. If a minimal set of the system was lost, that is its witness."""
    system, message = question.system, f"the order {question.settings.order} {found.complaint}"
    if found.lost and not question.settings.reduce:
        state = mask_of(map(question.labels.index, found.lost))
        if system.holds(state):
            return Fault("missing", (), system.names_of(state), message)
    return Fault("malformed", (), (), message)


def negation_fault(question: Question, fault: Fault) -> Fault:
    message = f"with the negation {question.settings.negation}, {fault.message}"
    return replace(fault, message=message)


def with_small_case(fault: Fault, caller: Caller, question: Question, answer: Answer) -> Fault:
    """The fault, with a small input on which the part fails by itself, if one is found."""
    if answer.misordered:
        shrinker = _Shrinker(caller, replace(question, part="order"), _order_complaint)
        small = shrinker.smallest([answer.misordered.given])
    else:
        shrinker = _Shrinker(caller, replace(question, part="negation"), _negation_complaint)
        small = shrinker.smallest(answer.negated)
    return replace(fault, message=f"{fault.message}. A small case: {small}") if small else fault


def _order_complaint(sets: Sets, output: object) -> str:
    if len(sets) > 1 and isinstance(found := read_order(sets, output), Misordered):
        return f"it returns {_quoted(output)}, which {found.complaint}"
    return ""


def _negation_complaint(sets: Sets, output: object) -> str:
    """The oracle's fault. With each name negated, the terms must say "one of every set is true"."""
    labels = components(sets)
    form = form_from_output(output, labels)
    gates = [Gate(1, tuple(map(labels.index, members)), ()) for members in sets]
    top = Gate(len(gates), (), tuple(range(len(gates))))
    system = System("remainders", form.names[: len(labels)], GateDag((*gates, top)))
    mirrored = Form("gsdp", form.names, list(map(with_names_negated, form.terms)))
    for fault in find_faults(system, mirrored, 1):
        true = [label for label in labels if str(label) not in fault.witness]
        when = f"when exactly {true} are true" if true else "when all are false"
        what = {
            "overlap": f"{fault.message} {when}",
            "missing": f"no term holds {when}",
            "unsound": f"a term holds {when}, though a remainder is then wholly true",
            "malformed": fault.message,
        }
        return f"it returns {_quoted(' + '.join(term_strings(form)) or [])}, and {what[fault.kind]}"
    return ""


def _quoted(value: object) -> str:
    text = str(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def _size(sets: Sets) -> tuple[int, ...]:
    labels = components(sets)
    return len(sets), len(labels), sum(map(len, sets)), sum(labels)


def _smaller(sets: Sets) -> Iterator[Sets]:
    changed = chain(smaller_families(sets), [renumbered(sets)])
    families = (minimal(each) for each in changed if each and all(each))
    return (each for each in families if _size(each) < _size(sets))


class _Shrinker:
    def __init__(self, caller: Caller, question: Question, complaint: Complaint) -> None:
        self._caller, self._question = caller, question
        self._complaint, self._deadline = complaint, Deadline(_SECONDS)

    def smallest(self, suspects: Sequence[Sets]) -> str:
        """What the part does wrong on the smallest input found, or nothing if it is not found."""
        text, candidates = "", iter(sorted(suspects, key=_size))
        while self._deadline.left > 0 and (sets := next(candidates, None)) is not None:
            if complaint := self._tried(sets):
                text, candidates = f"given {_quoted(sets)} {complaint}", _smaller(sets)
        return text

    def _tried(self, sets: Sets) -> str:
        question = replace(self._question, arguments={"sets": sets})
        with suppress(InputError, Stopped):  # Another kind of fault, on an input of our making.
            answer = self._caller.ask(question, lambda batch: None, self._deadline.left)
            return self._complaint(sets, answer.output)
        return ""
