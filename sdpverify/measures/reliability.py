"""``reliability``, the public function: the exact reliability, or bounds if time runs out."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from sdpverify.catalog.input_digests import input_digests
from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Deadline, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.modules import modules_of
from sdpverify.model.probability import Probabilities, probabilities_of
from sdpverify.model.system import SetFamily

from .exact_values import Reliability, as_reliability, failures_by_name, measured
from .fallbacks import certified_bounds, fallback_seconds

_LEAST_SECONDS_FOR_BOUNDS = 1
_ADVICE = "allow more --time or --memory, or split the system into independent parts"


def reliability(
    system: SystemLike,
    p: Probabilities | None = None,
    q: Probabilities | None = None,
    *,
    polynomial: bool = False,
    importance: bool = False,
    cross_check: bool = False,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
) -> Reliability:
    """The exact probability that the system works, as a Reliability.

    It comes from a BDD, or for an undirected network of some size from the frontier method.

    Parameters
    ----------
    system : System, corpus name or file
    p, q : number or mapping, optional
        The probabilities of working or of failing. Each is one number or a mapping by name.
    polynomial : bool
        Adds the reliability polynomial, and the counts of working states.
    importance : bool
        Adds each component's Importance.
    cross_check : bool
        Repeats the computation by inclusion-exclusion.
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> result = sv.reliability("bridge", p="0.9", polynomial=True)
    >>> float(result.reliability), result.polynomial
    (0.97848, (0, 0, 2, 2, -5, 2))
    """
    inputs, loaded, limits = input_digests([system]), load_system(system), Limits(time, memory)
    probabilities, notices = probabilities_of(loaded, p, q)
    sent, modules = loaded, None
    if isinstance(loaded.structure, SetFamily) and not (polynomial or cross_check):
        # A set's mask is as wide as the whole system, so its modules are far less to send.
        sent, modules = replace(loaded, structure=SetFamily(())), modules_of(loaded)
    asked, deadline = (polynomial, importance, cross_check), Deadline(time)
    share = limits.within(max(time - fallback_seconds(time), time / 2))
    result, stopped = run_own(partial(measured, sent, modules, probabilities, *asked, share), share)
    if result is None:
        seconds = min(fallback_seconds(time), max(deadline.left, _LEAST_SECONDS_FOR_BOUNDS))
        interval = certified_bounds(loaded, probabilities, limits.within(seconds))
        low, high = sorted(as_reliability(loaded, end) for end in interval)
        result = Reliability("undecided", None, (low, high))
    if stopped:
        result = replace(result, verdict="undecided", note=f"{stopped}; {_ADVICE}")
    return replace(
        result,
        notices=(*loaded.notices, *notices),
        warnings=loaded.warnings,
        system=loaded,
        failure=failures_by_name(loaded, probabilities),
        inputs=inputs,
    )
