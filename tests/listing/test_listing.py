"""Listing, counting and checking minimal sets, against a look at every state."""

import json
import math
import random
from collections import Counter

import pytest

import sdpverify as sv
from sdpverify.cli import main
from sdpverify.errors import TooManySets
from sdpverify.formats.diagnostics import Diagnostics
from sdpverify.formats.readers import parse_system
from sdpverify.formats.sets.writing import sets_text
from sdpverify.listing import commands, sides
from sdpverify.model.bits import singles
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.oracle import check

SYSTEMS = [
    *(
        sv.load_system(f"random-{kind}-{i}")
        for kind in ("sets", "graph", "tree")
        for i in range(40)
    ),
    *(sv.load_system(f"tree-9-{seed}") for seed in range(1, 10)),
    sv.from_sets([]),
    sv.from_sets([[]]),
    sv.from_sets(["abc", "abd", "e", "fg", "fh", "gh"]),
    sv.from_gates({"top": (0, ["a"])}, "top"),
    sv.from_gates({"top": (2, ["a"])}, "top"),
    sv.from_edges([("s", "a"), ("b", "t")], ["s", "t"]),
    sv.from_edges([("s", "t")], ["s", "t"], failing="nodes", perfect_nodes=["s", "t"]),
]
SIDES = ("paths", "cuts")


def by_every_state(system, side):
    everything = (1 << len(system.names)) - 1

    def holds(state):
        return system.holds(state) if side == system.sense else not system.holds(everything ^ state)

    true = set(filter(holds, range(everything + 1)))
    return sorted(s for s in true if not any(s ^ bit in true for bit in singles(s)))


@pytest.mark.parametrize("method", [commands._by_diagram, commands._by_search])
@pytest.mark.parametrize("side", SIDES)
def test_each_method_lists_and_counts_the_minimal_sets(method, side):
    for system in SYSTEMS:
        everything = by_every_state(system, side)
        for max_size in (None, 0, 2, 3):
            expected = [s for s in everything if max_size is None or s.bit_count() <= max_size]
            found = method(commands.Request(system, side, max_size, 1000))
            assert sorted(found.sets) == expected, system.name
            counted = method(commands.Request(system, side, max_size, None))
            assert found.by_size == counted.by_size == Counter(map(int.bit_count, expected))


def test_large_systems_are_counted_and_their_small_sets_listed():
    assert sv.count_sets("complete-13") == {k + 1: math.perm(11, k) for k in range(12)}
    assert sv.count_sets("20-out-of-60", "cuts") == {41: math.comb(60, 41)}
    assert len(sv.list_sets("complete-30", max_size=2)) == 29
    assert list(map(len, sv.list_sets("grid-12x12", "cuts", max_size=3))) == [2, 2, 3, 3, 3, 3]


def test_too_many_sets_are_refused_with_their_count():
    with pytest.raises(sv.TooLarge, match="703,808,024 minimal paths"):
        sv.list_sets("germany50")
    with pytest.raises(TooManySets, match="108,505,112"):
        minimal_sets(sv.load_system("complete-13"))


@pytest.mark.parametrize("side", SIDES)
def test_the_engines_find_just_the_faults_of_a_damaged_list(side):
    rng = random.Random(side)
    for system in SYSTEMS:
        right, size = by_every_state(system, side), len(system.names)
        kept = [members for members in right if rng.random() < 0.8]
        others = {rng.getrandbits(size) for _ in range(rng.randint(0, 3))} - set(right)
        max_size = rng.choice([None, 0, 2, 3])
        found = check.find_set_faults(
            system,
            [*kept, *others],
            of_other_side=side != system.sense,
            max_size=max_size,
            limit=99,
        )
        lost = [
            s for s in right if s not in kept and (max_size is None or s.bit_count() <= max_size)
        ]
        too_large = {s for s in others if any(s & each == each for each in right)}
        expected = [("missing", s) for s in lost]
        expected += [("not_minimal" if s in too_large else "wrong", s) for s in others]
        assert sorted(finding[:2] for finding in found) == sorted(expected), system.name


@pytest.mark.parametrize("engine", ["bdd_set_findings", "sat_set_findings"])
def test_one_engine_alone_cannot_pass_a_list(monkeypatch, engine):
    monkeypatch.setattr(check, engine, lambda *_: [])
    with pytest.raises(sv.InternalError, match="disagree"):
        check.find_set_faults(sv.from_sets(["a", "b"]), [1])


def test_a_wrong_list_of_our_own_never_becomes_the_other_side():
    with pytest.raises(sv.InternalError, match="our own list"):
        sides.proved_other_side(sv.from_sets(["ab"]), [1])


@pytest.mark.parametrize(
    "names",
    [
        ["a", "b", "c"],
        ["Pump A", "Pump B", "Valve #1"],
        ["0", "NA", "None"],
        ["abc", "de", "f"],
        ["Total", "END", "Cut set"],
        ["a,b", 'say "x"', "{c}"],
        ["-a", "0.5", "~b"],
        ["AND", "OR", "a*b"],
        ["# x", " y", "z\nw"],
    ],
)
def test_written_sets_read_back(names):
    for sets in ([names[:1], names[1:]], [[name] for name in names], [names], [[]], []):
        text = sets_text(sets, "cuts")
        kind = "json" if text.startswith('{"format"') else "cuts"
        system = parse_system(text, kind, "x", sv.ReadOptions(), Diagnostics())
        assert {frozenset(system.names_of(s)) for s in minimal_sets(system)} == {
            *map(frozenset, sets)
        }


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def ran(line):
        code = main([*line.split(), "--json"])
        return code, json.loads(capsys.readouterr().out)

    return ran


def test_the_command_lists_counts_and_checks(run, write):
    code, listed = run("sets bridge --side cuts -o bridge.cuts")
    assert (code, listed["count"], listed["by_size"]) == (0, 4, {"2": 2, "3": 2})
    assert listed["sets"] == [["a", "b"], ["d", "e"], ["a", "c", "e"], ["b", "c", "d"]]
    assert run("reliability bridge.cuts --strict")[1]["reliability"] == 0.97848
    assert run("sets bridge --side cuts --check bridge.cuts --strict")[0] == 0
    assert "--side cuts" in run("sets bridge --check bridge.cuts")[1]["note"]
    assert "sets" not in run("sets bridge --count")[1]
    assert run("sets germany50") == (3, run("sets germany50")[1] | {"count": 703808024})

    write("mine.txt", "ad\nade\nbc\nace\nace\n")
    code, checked = run("sets bridge --check mine.txt --max-size 2")
    assert (code, checked["missing"], checked["wrong"]) == (1, [["b", "e"]], [["b", "c"]])
    assert checked["not_minimal"] == [["a", "d", "e"], ["a", "c", "e"]]
    assert [(f["line"], f["witness"]) for f in checked["faults"]][1] == (2, ["a", "d"])
    write("other.txt", "a d\npump fan\n")
    assert run("sets bridge --check other.txt")[0] == 2


def test_every_command_works_on_the_other_side(run, write):
    for system in ("abraham", "grid-2x3", "random-tree-1"):
        paths, cuts = (run(f"solve {system} --side {side}")[1] for side in SIDES)
        assert (paths["sense"], cuts["sense"]) == SIDES and paths["exact"] == cuts["exact"]
    assert run("export bridge --side cuts --to ours -o cuts.sdp")[0] == 0
    assert [run(f"audit bridge cuts.sdp --side {side}")[0] for side in SIDES] == [1, 0]
    assert run("minimize disjoint-3x2 --side cuts --form svi --certificate c.json")[1]["lower"] == 8
    assert [run(f"recheck c.json --system disjoint-3x2 --side {side}")[0] for side in SIDES] == [
        1,
        0,
    ]
    assert run("verify disjoint-3x2 --side cuts -a kdh -j 1")[1]["results"][0]["count"] == 8


def test_a_line_of_the_systems_names_is_never_a_footer(write):
    system = sv.from_sets([["A", "B"], ["A", "C"], ["A", "Link"]])
    assert sv.check_sets(system, write("x.txt", "A B\nA C\nA Link")).verdict == "correct"
    assert sv.check_sets(system, write("y.txt", "A B\nA C\nA Link\nLink")).verdict == "wrong"
    assert sv.load_system(write("z.paths", "A B\nA C\nLink")).warnings


def test_a_json_list_of_the_other_side_gets_a_warning(write):
    file = write("x.json", json.dumps({"sense": "cuts", "sets": [["a"]]}))
    assert "sense is cuts" in sv.check_sets(sv.from_sets(["a"]), file).warnings[0]


@pytest.mark.parametrize("name", ["small.paths", "small.json"])
def test_a_truncated_list_does_not_pass_for_the_system(tmp_path, name):
    assert main(["sets", "bridge", "--max-size", "2", "-o", str(tmp_path / name)]) == 0
    assert "at most 2 components" in sv.load_system(tmp_path / name).warnings[0]
    check = sv.check_sets("bridge", tmp_path / name, max_size=2)
    assert (check.verdict, check.warnings) == ("correct", ())


def test_a_network_that_never_works_has_only_the_empty_cut():
    system = sv.from_edges([("s", "a"), ("b", "t")], ["s", "t"], failing="nodes")
    assert list(map(list, sv.list_sets(system, "cuts", max_size=2))) == [[]]


@pytest.mark.parametrize("method", [commands._by_diagram, commands._by_search])
def test_a_deep_chain_of_gates_is_listed(method):
    gates = {f"g{i}": (("or", "and")[i % 2], [f"e{i}", f"g{i + 1}"]) for i in range(600)}
    chain = sv.from_gates(gates | {"g600": ("or", ["e600"])}, "g0")
    expected = {frozenset(f"e{i}" for i in [*range(1, last, 2), last]) for last in range(0, 601, 2)}
    sets = method(commands.Request(chain, "cuts", None, 1000)).sets
    assert len(sets) == 301 and {frozenset(chain.names_of(each)) for each in sets} == expected
