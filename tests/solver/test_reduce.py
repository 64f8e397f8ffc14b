import json
import random
from itertools import combinations

import planted
import pytest
from support import ALGORITHMS, ROOT, random_systems, table_faults

import sdpverify as sv
from sdpverify.cli import main
from sdpverify.model import reduction
from sdpverify.model.reduction import reduced
from sdpverify.model.system import Graph
from sdpverify.model.terms import FORM_KINDS, Term, narrowest_kind
from sdpverify.registry import load, terms_of
from sdpverify.solver import reduced_call

EXAMPLE = "balan-traldi-6.1"
SVI_FUNCTION = f"{ROOT / 'examples' / 'my_sdp.py'}:right"
ONE_JOB = sv.Campaign(jobs=1)


def sparse_network(seed):
    """Few links on several nodes, so that many are in series or in parallel."""
    rng = random.Random(seed)
    failing = rng.choice(["links", "links", "nodes", "both"])
    nodes = range(rng.randint(3, 4 if failing == "both" else 6))
    edges = [(node, rng.randrange(node)) for node in nodes[1:]]
    edges += [rng.sample(nodes, 2) for _ in range(rng.randint(1, 3))]
    edges = [(*ends, None, seed % 4 == 0 and rng.random() < 0.3) for ends in edges]
    return sv.from_edges(edges, rng.sample(nodes, rng.choice([2, 2, 3])), failing=failing)


SYSTEMS = [s for s in random_systems(60) if len(s.names) <= 9] + [*map(sparse_network, range(40))]
SYSTEMS += [sv.invert(system) for system in SYSTEMS[::5]]


def twins(system):
    """Whether some two relevant components act only through "and", and only through "or"."""
    states, found = range(1 << len(system.names)), set()
    bits = [1 << i for i in range(len(system.names))]
    relevant = [b for b in bits if any(system.holds(s) != system.holds(s ^ b) for s in states)]
    for a, b in combinations(relevant, 2):
        rows = {
            tuple(system.holds(state | some) for some in (0, a, b, a | b))
            for state in states
            if not state & (a | b)
        }
        found |= {"series"} if all(len(set(row[:3])) == 1 for row in rows) else set()
        found |= {"parallel"} if all(len(set(row[1:])) == 1 for row in rows) else set()
    return found


@pytest.mark.parametrize("kind", ["series", "modules"])
def test_a_reduction_keeps_the_function_and_the_structure_and_leaves_nothing_to_merge(kind):
    shrunk = set()
    for system in SYSTEMS:
        found = reduced(system, kind)
        for state in range(1 << len(system.names)):
            inner = sum(meaning.holds(state) << i for i, meaning in enumerate(found.meanings))
            assert found.system.holds(inner) == system.holds(state)
        assert twins(found.system) <= ({"parallel"} if kind == "series" else set())
        assert type(found.system.structure) is type(system.structure)
        shrunk |= {type(system.structure)} if found.merged else set()
    assert len(shrunk) == 3


@pytest.mark.parametrize("kind", ["series", "modules"])
def test_every_algorithm_is_right_by_the_truth_table(kind):
    reducible = [system for system in SYSTEMS if reduced(system, kind).merged]
    ran = 0
    for place, name in enumerate(ALGORITHMS):
        for system in reducible[place % 6 :: 6]:
            try:
                terms = terms_of(name, system, reduce=kind, effort=0.01)
            except sv.NotApplicable:
                continue
            ran += 1
            assert not table_faults(system, terms), (name, system)
            assert all(term.is_well_formed(len(system.names)) for term in terms)
            allowed = "gsdp" if kind == "modules" else load("algorithm", name).form
            assert FORM_KINDS.index(narrowest_kind(terms)) <= FORM_KINDS.index(allowed)
    assert ran > 100


def test_a_network_whose_links_all_fail_stays_one():
    graph = reduced(sv.load_system("abilene"), "modules").system.structure
    assert isinstance(graph, Graph) and len(graph.links) < len(sv.load_system("abilene").names)
    assert all(link.component is not None for link in graph.links)


def test_a_tree_with_too_many_sets_is_reduced_by_its_gates(monkeypatch):
    monkeypatch.setattr(reduction, "_MOST_TREE_SETS", 1)
    gates = {"top": (2, ["x", "y", "e"]), "x": ("and", ["a", "b"]), "y": ("or", ["c", "d"])}
    tree = sv.from_gates(gates, "top")
    assert [len(reduced(tree, kind).system.names) for kind in ("series", "modules")] == [4, 3]
    assert not table_faults(tree, terms_of("pivot-gsdp", tree, reduce="modules"))


@pytest.mark.parametrize(
    ("system", "algorithm", "reduce", "kind", "count"),
    [
        (EXAMPLE, "kdh", None, "mvi", 4),
        (EXAMPLE, "kdh", "series", "mvi", 3),
        (EXAMPLE, "kdh", "modules", "gsdp", 1),
        (EXAMPLE, "abraham", "series", "svi", 1 + 4 + 4 * 2),
        ("bridge", "abraham", "modules", "svi", 5),
        (sv.from_sets(["afd", "be", "afce", "bcd"]), "abraham", "modules", "mvi", 5),
    ],
)
def test_the_form_that_is_reported(system, algorithm, reduce, kind, count):
    solution = sv.solve(system, algorithm, reduce=reduce)
    assert (solution.verdict, solution.kind, solution.count) == ("correct", kind, count)
    assert narrowest_kind(solution.form.terms) == solution.form.kind == kind


def test_a_function_keeps_its_form_though_its_reduced_terms_look_like_svi():
    def grouping(sets):
        system = sv.from_sets(sets)
        return sv.format_table(sv.Form("mvi", system.names, terms_of("kdh", system)))

    found = [sv.solve(EXAMPLE, each, reduce="series") for each in (grouping, SVI_FUNCTION)]
    assert [(s.verdict, s.kind, s.count) for s in found] == [
        ("correct", "mvi", 3),
        ("correct", "svi", 13),
    ]


@pytest.mark.parametrize("kind", ["series", "modules"])
def test_a_wrong_algorithm_stays_wrong(kind):
    system = sv.from_sets(["afd", "be", "afce", "bcd"])
    assert sv.solve(system, planted.forgets_the_prefix, reduce=kind).verdict == "wrong"
    found = reduced(system, kind)
    for term in (Term(1, 1), Term(1, groups=(3,)), Term(1 << len(found.meanings))):
        written = list(found.written_out([term], "svi"))
        assert written and not any(each.is_well_formed(len(system.names)) for each in written)


def test_series_does_not_excuse_a_group_in_a_declared_svi_form():
    liar = sv.Algorithm("liar", "svi", order="size", negation="kdh")
    solution = sv.solve(sv.from_sets(["afd", "be", "afce", "bcd"]), liar, reduce="series")
    assert {fault.kind for fault in solution.faults} == {"malformed"}


def test_a_long_write_out_arrives_whole():
    solution = sv.solve("disjoint-4x30", "abraham", reduce="series", verify=False)
    assert len(set(solution.form.terms)) == 1 + 30 + 30**2 + 30**3 > reduced_call._BATCH_TERMS


def test_verify_measures_an_algorithm_in_its_widest_form():
    run = sv.verify(["bridge", EXAMPLE], "kdh", reduce="modules", campaign=ONE_JOB)
    assert [(r.form, r.count, r.upper) for r in run.results] == [("gsdp", 4, 2), ("gsdp", 1, 1)]
    assert run.origin("kdh").changes == "the reduction modules" and not run.origin("kdh").title


def test_journals_and_baselines_tell_reduced_runs_from_others(tmp_path):
    campaign, rows = sv.Campaign(jobs=1, store=tmp_path / "journal"), []
    for reduce in (None, "series", "series"):
        run = sv.verify(EXAMPLE, ["kdh", "stop"], reduce=reduce, campaign=campaign)
        results = run.to_json()["results"]
        rows.append([(r["order"], r["negation"], r["reduce"]) for r in results])
        assert results[0]["count"] == (3 if reduce else 4)
        sv.save_baseline(run, tmp_path / f"{reduce}-baseline.json")
        (tmp_path / f"{reduce}-results.json").write_text(json.dumps(run.to_json()))
    assert rows[0] == [("size+lexicographic", "kdh", None), (None, None, None)]
    assert rows[1] == rows[2] == [("size+lexicographic", "kdh", "series"), (None, None, "series")]
    for file in ("baseline.json", "results.json"):
        for saved, asked in ((None, "series"), ("series", None), ("series", "modules")):
            with pytest.raises(sv.InputError, match="--reduce"):
                sv.verify(EXAMPLE, "kdh", reduce=asked, baseline=tmp_path / f"{saved}-{file}")


def test_the_command_line(capsys):
    assert main(["export", EXAMPLE, "-a", "kdh", "--reduce", "series", "--to", "ours"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 3
    assert main(["export", "bridge", "any.sdp", "--reduce", "series", "--to", "ours"]) == 2
    assert "--reduce" in capsys.readouterr().err
    with pytest.raises(sv.InputError, match="'series' or 'modules'"):
        sv.solve("bridge", reduce="parallel")
