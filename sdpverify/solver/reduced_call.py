"""Calls a target on a reduced system, and delivers its terms over the original components."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import islice

from sdpverify.errors import InputError
from sdpverify.jobs.child import Stopped
from sdpverify.model.reduction import ReductionKind, reduced
from sdpverify.model.system import from_sets
from sdpverify.model.terms import FORM_KINDS, FormKind, narrowest_kind
from sdpverify.registry import Settings, is_own_part
from sdpverify.targets.calls import Answer, Deliver, Question, TermBatch
from sdpverify.targets.process import Caller

_BATCH_TERMS = 20_000
"""One SVI term can be written out as millions, so they go on in batches of this many."""
_BRIDGE = from_sets(["14", "25", "135", "234"], name="bridge")
"""Nothing in it can be merged, and its shortest MVI forms are shorter than any in SVI."""


def ask_reduced(
    caller: Caller, question: Question, reduce: ReductionKind, deliver: Deliver
) -> Answer:
    """As ``caller.ask``, but a function's terms also go to ``deliver``.

    The time of the reduction, and of writing out, counts as the target's.
    """
    clock, started = time.perf_counter, time.perf_counter()
    reduction = reduced(question.system, reduce)
    own_seconds = clock() - started
    widest: FormKind = "svi"

    def write_out(batch: TermBatch) -> None:
        nonlocal own_seconds, widest
        terms = reduction.written_out(batch.terms, batch.kind)
        regions = list(islice(reduction.written_out(batch.ruled_out, "svi"), _BATCH_TERMS))
        while True:
            started = clock()
            some = list(islice(terms, _BATCH_TERMS))
            # With ``series`` the declared form must hold as it is, or the oracle reports a fault.
            needed = narrowest_kind(some) if reduce == "modules" else batch.kind
            widest = max(widest, batch.kind, needed, key=FORM_KINDS.index)
            own_seconds += clock() - started
            deliver(TermBatch(widest, some, regions, batch.seconds + own_seconds))
            if len(some) < _BATCH_TERMS:
                return
            regions = []

    question = replace(question, system=reduction.system)
    held: list[TermBatch] = []
    has_own_negation = is_own_part("negation", question.settings.negation)
    answer = caller.ask(question, held.append if has_own_negation else write_out)
    if held := _batches(question, answer, held):
        kind, merged = held[-1].kind, reduction.merged
        negates_a_class = any(term.false & merged for batch in held for term in batch.terms)
        is_undeclared = answer.output is not None or bool(answer.negated)
        would_split = is_undeclared and kind == "svi" and reduce == "series" and negates_a_class
        if would_split and _negates_groups(caller, question.settings):
            kind = "mvi"
        for batch in held:
            write_out(batch._replace(kind=kind))
    return answer._replace(output=None)


def _batches(question: Question, answer: Answer, delivered: list[TermBatch]) -> list[TermBatch]:
    """The batches that an Algorithm delivered, or else a function's output as one."""
    if answer.output is None:
        return delivered
    from sdpverify.formats.outputs import form_from_output  # Slow to import.

    form = form_from_output(answer.output, question.labels)
    return [TermBatch(form.kind, list(form.terms), [], answer.seconds)]


def _negates_groups(caller: Caller, settings: Settings) -> bool:
    """Whether a user's function or negation goes beyond SVI on the bridge network.

    It declares no form, and once its groups are merged an MVI result may look like SVI.
    Splitting the negated classes would then charge it for terms that it never writes.
    """
    question = Question(_BRIDGE, settings)
    delivered: list[TermBatch] = []
    try:
        batches = _batches(question, caller.ask(question, delivered.append), delivered)
    except (InputError, Stopped):  # It is being judged on another system.
        return False
    return any(batch.kind != "svi" for batch in batches)
