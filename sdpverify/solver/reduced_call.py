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
    answer = caller.ask(question, write_out)
    if answer.output is not None:
        from sdpverify.formats.outputs import form_from_output  # Slow to import.

        form = form_from_output(answer.output, question.labels)
        kind, merged = form.kind, reduction.merged
        would_split = reduce == "series" and any(term.false & merged for term in form.terms)
        if kind == "svi" and would_split and _negates_groups(caller):
            kind = "mvi"
        write_out(TermBatch(kind, list(form.terms), [], answer.seconds))
    return answer._replace(output=None)


def _negates_groups(caller: Caller) -> bool:
    """Whether a function goes beyond SVI on the bridge network.

    A function declares no form, and once its groups are merged an MVI result may look like SVI.
    Splitting the negated classes would then charge it for terms that it never writes.
    """
    from sdpverify.formats.outputs import form_from_output

    question = Question(_BRIDGE)
    try:
        output = caller.ask(question, lambda batch: None).output
        return form_from_output(output, question.labels).kind != "svi"
    except (InputError, Stopped):  # It is being judged on another system.
        return False
