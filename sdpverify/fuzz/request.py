"""``fuzz_target``, the public function: checks its options and starts the search.

Options that do not fit together are an error.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath
from sdpverify.jobs.campaign import Campaign, under_way
from sdpverify.jobs.limits import Limits
from sdpverify.model.algorithm import Algorithm, Takes
from sdpverify.model.system import Sense
from sdpverify.targets import Command
from sdpverify.targets.calls import Returns
from sdpverify.targets.specs import Target, spec_for
from sdpverify.targets.variants import Entrant, Variant, entrant, variant_of

from . import rounds
from .cases import Case
from .contract import DEFAULT_TOLERANCE, Contract
from .counterexamples import pytest_case, read_counterexample
from .harness import TARGET_MEMORY_MB, TargetUnderTest, fuzzed, warm_up_for
from .networks import UNDIRECTED, Failing, GraphKind, Terminals
from .plan import Plan, Slot, interleaved, require_shapes
from .report import FuzzReport
from .search import FIRST_SLOTS, RunSlots, Search
from .worst_case import WORST_CASE_SHAPES, worst_case

_ROUNDS = 16


def fuzz_target(
    target: Target | Variant,
    *,
    seed: int = 0,
    returns: Returns = "terms",
    non_minimal: bool = False,
    furthest: bool = False,
    replay: FilePath | None = None,
    examples: int | None = None,
    max_sets: int | None = None,
    max_components: int | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    call_time: float = 5,
    time: float = 300,
    memory: float = TARGET_MEMORY_MB,
    campaign: Campaign | None = None,
    takes: Takes = "sets",
    simple_graphs: bool = False,
    shapes: Iterable[str] = (),
    min_sets: int = 0,
    min_components: int = 0,
    keep_going: bool = False,
    directed: bool = False,
    acyclic: bool = False,
    failing: Failing = "links",
    voting: bool = False,
    side: Sense | None = None,
    complement: bool = False,
    longer_than: Target | Variant | None = None,
    terminals: Terminals = "two",
) -> FuzzReport:
    """Test a target on generated systems, and shrink the first failure. Gives a FuzzReport.

    Parameters
    ----------
    target : name, address, function, Algorithm, Command or Variant
    takes : {"sets", "graph", "tree"}
        It is called as ``target(sets)``, ``target(links, s, t)`` or ``target(gates, top)``.
        An Algorithm that declares a graph or a tree gets that in place of sets.
    returns : {"terms", "probability", "sets", "cuts"}
        For a probability it also gets ``p``, and must be within the relative ``tolerance``.
    side : {"paths", "cuts"}, optional
        The side that the answer is about, by default the input's own.
    complement : bool
        Whether the terms or the probability are those of that side's being false.
    directed, acyclic : bool
        Whether a graph's links are one-way, and whether they also form no cycle.
    failing : {"links", "nodes"}
        A graph's components. The terminals never fail.
    terminals : {"two", "some", "all"}
        With ``some`` or ``all``, a graph is passed as ``target(links, terminals)``, and works if
        the first terminal reaches all the others.
    voting : bool
        Whether a tree may have k-out-of-n gates.
    seed, shapes, examples
        The seed, the names of the shapes to draw (by default all), and how many systems of each.
    min_sets, max_sets, min_components, max_components : int, optional
        The sizes of the systems, while shrinking too. In a graph they count paths and links.
    non_minimal, simple_graphs : bool
        Whether to add duplicates and supersets, and whether to leave out parallel links.
    keep_going : bool
        Go on after a fault, and report each distinct one.
    furthest : bool
        Search for the system on which the target is furthest from the minimum.
    longer_than : target, optional
        A right form then fails too if this rival's is right and has fewer terms.
    replay : str or path, optional
        Run just that file's case.
    call_time, memory, time : float
        The seconds and MB for one call of the target, and the seconds for the whole search.
    campaign : Campaign, optional

    Examples
    --------
    >>> import sdpverify as sv
    >>> one_job = sv.Campaign(jobs=1)
    >>> sv.fuzz_target("kdh", shapes=["small"], examples=2, campaign=one_job).verdict
    'correct'
    """
    limits = Limits(call_time, memory)
    if takes == "sets" and replay is None:
        takes = _declared_input(target, longer_than)
    shapes = list(dict.fromkeys([shapes] if isinstance(shapes, str) else shapes))
    contract = Contract(returns, side, complement, tolerance)
    sizes = (min_sets, min_components, max_sets, max_components)
    plan = Plan(seed, takes, returns == "probability", non_minimal, simple_graphs, *sizes)
    kind = GraphKind(bool(directed or acyclic), failing, terminals)
    plan, saved = replace(plan, graph_kind=kind, acyclic=acyclic, voting=voting), None
    if replay is not None:
        if any((furthest, keep_going, shapes, examples is not None)):
            raise InputError(
                "--replay runs one case: drop --furthest, --keep-going, --shapes and --examples"
            )
        saved, plan, contract, stored_rival = _saved(replay, plan, contract)
        longer_than = _installed(stored_rival, replay) if longer_than is None else longer_than
    _check_input(plan)
    _check_contract(contract, is_replay=saved is not None)
    if examples is not None and examples < 1:
        raise InputError("the examples must be at least 1")
    if furthest and (plan.takes != "sets" or contract != Contract()):
        raise InputError("--furthest needs a target that takes sets and returns terms")
    rival = None if longer_than is None else fuzzed(longer_than, counts_terms=True)
    if rival and (furthest or contract.returns != "terms" or contract.complement):
        raise InputError("--longer-than needs --returns terms, without --complement or --furthest")
    chosen = fuzzed(target, counts_terms=furthest or rival is not None)
    under_test = TargetUnderTest(
        chosen, contract, limits, min(warm_up_for(limits), time / 2), rival
    )
    search = Search(under_test, plan, time, keep_going, shrinks=saved is None)
    slow = furthest or (isinstance(target, Command) and not target.persistent)
    run_slots, stretches = _schedule(
        plan, saved, furthest, shapes, examples or (30 if slow else 100)
    )
    with under_way(campaign or Campaign()) as runner:
        search.run(runner, run_slots, (furthest, saved), stretches)
    verdict, note = search.conclusion(_clean_note(saved is not None, rival))
    report = FuzzReport(
        chosen.spec.label,
        seed,
        verdict,
        search.tried,
        worst=search.worst,
        note=note,
        returns=contract.returns,
        side=contract.side,
        complement=contract.complement,
        longer_than=rival.spec.label if rival else None,
    )
    if not search.faults:
        return report
    first, found_in = search.faults[0]
    return replace(
        report,
        failure=first,
        failures=tuple(failure for failure, _ in search.faults),
        found_in="the replayed case" if saved else found_in,
        pytest_case=pytest_case(first, under_test),
    )


def _clean_note(is_replay: bool, rival: Entrant | None) -> str:
    if is_replay:
        length = f", and no longer than {rival.spec.label}," if rival else ""
        return f"the target is right{length} on this one case"
    length = f", nor a form longer than that of {rival.spec.label}" if rival else ""
    return f"no fault was found{length}; that is evidence, not proof"


def _declared_input(*targets: Target | Variant | None) -> Takes:
    """What an Algorithm says that it needs. A user's code is never loaded here to ask it."""
    for target in (variant_of(each).algorithm for each in targets if each is not None):
        spec = spec_for(target) if isinstance(target, str) else None
        found = spec.own_algorithm() if spec and spec.is_ours else target
        if not isinstance(found, Algorithm):
            break  # A function is called as the user said, whatever its rival needs.
        if found.takes != "sets":
            return found.takes
    return "sets"


def _installed(rival: str | None, path: FilePath) -> str | None:
    """A saved case's rival, if it is all our own code. A file may never choose other code."""
    with suppress(InputError):
        if rival is None or entrant(rival).spec.is_ours:
            return rival
    raise InputError(f"its rival {rival} is not built in, so give it as --longer-than", str(path))


def _check_input(plan: Plan) -> None:
    if plan.takes not in ("sets", "graph", "tree"):
        raise InputError("a target takes sets, a graph or a tree")
    plan.graph_kind.require_valid()
    if plan.non_minimal and plan.takes != "sets":
        raise InputError("--non-minimal is for a target that takes sets")
    if plan.simple_graphs and plan.takes != "graph":
        raise InputError("--simple-graphs needs --takes graph")
    if plan.graph_kind != UNDIRECTED and plan.takes != "graph":
        raise InputError("--directed, --acyclic, --failing and --terminals need --takes graph")
    if plan.voting and plan.takes != "tree":
        raise InputError("--voting needs --takes tree")


def _check_contract(contract: Contract, is_replay: bool) -> None:
    returns, side, complement, tolerance = contract
    if returns not in ("terms", "probability", "sets", "cuts"):
        raise InputError("a target returns terms, a probability, sets or cuts")
    if side not in (None, "cuts") and (side != "paths" or returns == "cuts"):
        raise InputError("the side is 'paths' or 'cuts', and for --returns cuts only the latter")
    if complement and contract.wants_sets:
        raise InputError("--complement is for terms or a probability")
    if not 0 <= tolerance < 1:
        raise InputError("the tolerance must be from 0 to below 1")
    if tolerance != DEFAULT_TOLERANCE and returns != "probability" and not is_replay:
        raise InputError("--tolerance needs --returns probability")


def _saved(path: FilePath, plan: Plan, given: Contract) -> tuple[Case, Plan, Contract, str | None]:
    """The saved case, with the plan, contract and rival to replay it. Options must agree."""
    case, contract, rival = read_counterexample(path)
    asked = (plan.takes, *plan.graph_kind, *given[:3])
    stored = (case.takes, *case.graph_kind, *contract[:3])
    defaults = ("sets", *UNDIRECTED, *Contract()[:3])
    if any(each not in others for each, *others in zip(asked, stored, defaults, strict=True)):
        which = case.graph_kind.terminals
        takes = case.takes if which == "two" else f"graph --terminals {which}"
        raise InputError(f"its case is for --takes {takes} {contract.flags()}", str(path))
    plan = replace(plan, takes=case.takes, graph_kind=case.graph_kind, with_p=case.p is not None)
    if not plan.allows(case):
        raise InputError("the saved case is not of the size or kind asked for")
    return case, plan, contract._replace(tolerance=given.tolerance), rival


def _schedule(
    plan: Plan, saved: Case | None, furthest: bool, shapes: Sequence[str], examples: int
) -> tuple[RunSlots, list[list[Slot]]]:
    if saved is not None:
        return partial(rounds.replay, saved), [[Slot("saved", 0)]]
    offered = WORST_CASE_SHAPES if furthest else plan.shapes
    require_shapes(shapes, offered)
    if furthest:
        return worst_case, [
            [Slot(shape, i) for i in range(examples)] for shape in shapes or offered
        ]
    slots = interleaved(shapes or offered, examples)
    starts = [0, *range(FIRST_SLOTS, len(slots), -(-len(slots) // _ROUNDS))]
    return rounds.explore, [slots[start:end] for start, end in pairwise([*starts, len(slots)])]
