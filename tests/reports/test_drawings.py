import random
from xml.etree import ElementTree

import pytest
from support import in_process

import sdpverify as sv
from sdpverify.reports.drawings import drawn, witness_drawn

GATES = {
    "no cooling": ("or", ["pumps", "valves"]),
    "pumps": (2, ["A", "B", "power"]),
    "valves": ("and", ["V<1>", "power"]),
    "power": ("and", ["grid", "diesel"]),
}


def parts(svg):
    """The name of each gate, event and transfer of a tree, and whether it is marked as failed."""
    groups = ElementTree.fromstring(svg).iterfind(".//{*}g[@class]")
    return [
        (g.get("class"), g.findtext("{*}text"), g.find("*[@class='down']") is not None)
        for g in groups
    ]


def failed_in(svg, kind):
    return {name for own, name, is_down in parts(svg) if own == kind and is_down}


def test_a_tree_shows_each_gate_once_and_marks_what_has_failed():
    tree = sv.from_gates(GATES, "no cooling")
    for system in (tree, sv.on_side(tree, "paths")):
        svg = sv.export_svg(system, failed=["grid", "diesel", "A"])
        assert sorted(name for kind, name, _ in parts(svg) if kind == "gate") == sorted(GATES)
        assert failed_in(svg, "event") == {"grid", "diesel", "A"}
        assert failed_in(svg, "gate") == {"power", "pumps", "no cooling"}
        assert failed_in(svg, "transfer") == {"power"}
        assert ("event", "V<1>", False) in parts(svg)


def test_a_file_gives_its_own_names_and_none_of_the_readers(write):
    file = write("tree.cuts", "LOSS = PUMPS + V1 * V2\nPUMPS = (A + POWER) * (B + POWER)")
    gates = [name for kind, name, _ in parts(sv.export_svg(file)) if kind == "gate"]
    assert gates == [None, None, "PUMPS", None, "LOSS"]


def test_a_witness_marks_the_failed_components_on_either_side():
    rng = random.Random(0)
    for seed in range(20):
        tree = sv.load_system(f"random-tree-{seed}")
        system = sv.on_side(tree, rng.choice(["paths", "cuts"]))
        state = rng.getrandbits(len(system.names))
        svg = witness_drawn(system, sv.Fault("missing", (), system.names_of(state), "")).svg()
        failed = state if system.sense == "cuts" else state ^ (1 << len(system.names)) - 1
        assert failed_in(svg, "event") == set(system.names_of(failed))
        assert parts(svg)[-1][2] == tree.holds(failed)  # The top gate is drawn last.


def test_a_network_marks_its_failed_links_and_is_well_formed_with_any_name():
    links = [("s", "t\x01", "<a>&", True), ("s", "t\x01", "é"), ("s", "s", "loop")]
    root = ElementTree.fromstring(sv.export_svg(sv.from_edges(links, ["s", "t\x01"]), ["é"]))
    assert root.tag == "{http://www.w3.org/2000/svg}svg"
    assert [path.get("class") for path in root.iterfind("{*}path")] == ["up", "arrow", "down", "up"]
    assert {"<a>&", "é", "loop", "s"} < {text.text for text in root.iterfind(".//{*}text")}


def test_a_large_tree_shows_a_part_that_leads_to_the_witness_and_goes_on_in_further_parts():
    gates = {f"g{i}": ("or", [f"g{2 * i}", f"g{2 * i + 1}"]) for i in range(1, 64)}
    tree = sv.from_gates(gates, "g1")
    drawing = drawn(tree, ["g127"])
    assert drawing.width < 1100 and "of its 63 gates" in drawing.caption
    assert failed_in(drawing.svg(), "event") == {"g127"}
    whole = drawn(tree, most_parts=63)
    kinds = [kind for each in (whole, *whole.continued) for kind, *_ in parts(each.svg())]
    assert (kinds.count("gate"), kinds.count("event"), "room" in whole.caption) == (63, 64, False)


def test_very_deep_and_very_wide_trees_are_cut():
    chain = {f"g{i}": ("or", [f"g{i + 1}", f"e{i}"]) for i in range(3000)}
    assert "of its 3,000 gates" in sv.export_svg(sv.from_gates(chain, "g0"))
    svg = drawn(wide := sv.load_system("2-out-of-900"), wide.names[-1:]).svg()
    assert failed_in(svg, "event") == {wide.names[-1]} and "and 876 more" in svg


def test_a_network_that_is_too_large_gets_a_plain_message(tmp_path):
    with pytest.raises(sv.TooLarge, match="too large to draw: it has 441 nodes"):
        sv.export_svg("grid-21x21")
    assert in_process("export", "complete-50", "--to", "svg", "-o", tmp_path / "x.svg")[0] == 3
    assert not list(tmp_path.iterdir())
