"""Links by their ends, DIMACS, links out of service, and several sources and sinks."""

import json
import random
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest

import sdpverify as sv
from sdpverify.formats.sets.as_written import read_list
from sdpverify.model.documents import system_document, system_from_document

LINKS = ["sa", "sb", "ab", "at", "bt"]
PATHS = ["sat", "sbt", "sabt", "sbat"]
IN_LINKS = [["e1", "e4"], ["e2", "e5"], ["e1", "e3", "e5"], ["e2", "e3", "e4"]]
NODES = [dict(zip("sabt", names, strict=True)) for names in ("sabt", (1, 2, 3, 4))]


def bridge(node):
    return sv.from_edges([(node[u], node[v]) for u, v in LINKS], [node["s"], node["t"]])


def each_line(write):
    return lambda paths: "\n".join(map(write, paths))


def links_as(form, joiner=" "):
    return each_line(lambda path: joiner.join(form.format(*ends) for ends in pairwise(path)))


def ends_of(system):
    nodes = system.structure.nodes
    return [nodes[link.tail] + nodes[link.head] for link in system.structure.links]


@pytest.mark.parametrize("node", NODES)
@pytest.mark.parametrize(
    "written",
    [
        repr,
        each_line(lambda path: " -> ".join(map(str, path))),
        each_line(lambda path: "-".join(map(str, path))),
        each_line(lambda path: "[[1]]\n+ 3/4 vertices, named:\n[1] " + " ".join(map(str, path))),
        each_line(lambda path: repr([(*ends, 0) for ends in pairwise(path)])),
        lambda paths: json.dumps([list(pairwise(path)) for path in paths]),
        *(links_as("{}-{}"), links_as("{1}--{0}"), links_as("({},{})", ", ")),
    ],
)
def test_paths_by_their_nodes_or_ends(write, node, written):
    file = write("x.txt", written([[node[x] for x in path] for path in PATHS]))
    found = read_list(file, "paths", bridge(node), sv.ReadOptions())
    assert [row.cells for row in found.rows] == IN_LINKS and not found.warnings


def test_what_networkx_lists_is_checked_as_it_is():
    graph = nx.Graph(list(map(tuple, LINKS)))
    system = sv.from_networkx(graph, ["s", "t"])
    for listed in (nx.all_simple_paths, nx.all_simple_edge_paths):
        assert sv.check_sets(system, listed(graph, "s", "t")).verdict == "correct"
    assert sv.check_sets(system, PATHS[:3]).verdict == "wrong"


def test_a_route_holds_its_failing_nodes_and_keeps_to_the_arrows(write):
    system = sv.from_edges([("s", "a", None, True), ("a", "t", None, True)], "st", failing="both")
    rows = read_list(write("x.txt", "s a t\nt a s"), "paths", system, sv.ReadOptions()).rows
    assert rows[0].cells == ["s", "a", "t", "e1", "e2"] and "no_link_t_a" in rows[1].cells


def test_parallel_links_need_a_key(write):
    system = sv.from_edges(["st", "st"], "st")
    with pytest.raises(sv.InputError, match="several links join s and t"):
        sv.read_probabilities(write("p.txt", "s t 0.5"), system, "p")
    values = sv.read_probabilities(write("p.txt", "{('s','t',1): 1, ('s','t',0): 0}"), system, "p")
    assert values == {"e1": 0, "e2": 1}


@pytest.mark.parametrize("node", NODES)
@pytest.mark.parametrize("form", ["({},{})", "{}-{}", "('{1}', '{0}')"])
def test_terms_by_their_ends(node, form):
    sa, sb, _, at, bt = (form.format(node[u], node[v]) for u, v in LINKS)
    table = sv.parse_table(f"{sa} {at}\n{sb} {bt} ~({sa} {at})", bridge(node))
    assert sv.format_table(table.form) == "e1 e4\ne2 e5 ~(e1 e4)\n"


def test_signed_integers_are_no_ends():
    table = sv.parse_table("(1, 2)\n(2, 5, -1)", bridge(NODES[1]))
    assert sv.format_table(table.form) == "e1 e2\ne2 e5 ~e1\n"


@pytest.mark.parametrize("node", NODES)
@pytest.mark.parametrize(
    ("head", "row", "end"),
    [
        ("", "{1} {0} {2}\n", ""),
        (",From,To,Reliability\n", "{3},{0},{1},{2}\n", ""),
        ("", "{0}-{1} = {2}\n", ""),
        ("", "p({0},{1}) = {2}\n", ""),
        ("{", "({0!r}, {1!r}): {2}, ", "}"),
        ("[", "({0!r}, {1!r}, {2}), ", "]"),
    ],
)
def test_probabilities_by_their_ends(write, node, head, row, end):
    rows = (row.format(node[u], node[v], f"0.{i + 5}", i) for i, (u, v) in enumerate(LINKS))
    values = sv.read_probabilities(write("p.txt", head + "".join(rows) + end), bridge(node), "p")
    assert values == {f"e{i + 1}": Fraction(i + 5, 10) for i in range(5)} and not values.warnings


@pytest.mark.parametrize(
    "text",
    [
        "c a line\np edge 3 2\ne 1 2\ne 2 3",
        "p tw 3 2\n1 2\n2 3",
        "links = (\n  (1, 2),\n  (2, 3),\n)",
        "(1, 2), (2, 3),",
        "3 2\n1 2 first\n2 3 second",
        "from,to,in_service\n1,2,True\n1,3,False\n2,3,True",
        "from,to,Out of service\n1,2,no\n1,3,yes\n2,3,no",
    ],
)
def test_more_ways_to_list_links(write, text):
    system = sv.load_system(write("x.edges", text), sv.ReadOptions(terminals=["1", "3"]))
    assert ends_of(system) == ["12", "23"] and not system.warnings


def test_a_link_keeps_its_number_when_another_is_out_of_service(write):
    file = write("x.edges", "from,to,status\ns,t,0\ns,t,1")
    assert sv.load_system(file, sv.ReadOptions(terminals=["s", "t"])).names == ("e2",)


def test_dimacs_has_terminals_and_arcs(write):
    system = sv.load_system(write("x.max", "p max 3 2\nn 3 t\nn 1 s\na 1 2 5\na 2 3 5"))
    graph = system.structure
    assert graph.terminals == (0, 2) and all(link.directed for link in graph.links)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p edge 3 2\ne 1 2", 1, "promises 2 links"),
        ("p edge 3 1\ne 1 4\nt 1 3", 2, "undeclared node"),
        ("p edge 3 1\nx 1 2", 2, "expected a link"),
    ],
)
def test_dimacs_errors(write, text, line, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        sv.load_system(write("x.edges", text))
    assert raised.value.line == line


@pytest.mark.parametrize("failing", ["links", "nodes", "both"])
@pytest.mark.parametrize("directed", [False, True])
def test_some_source_reaches_some_sink(failing, directed):
    rng = random.Random(failing)
    for seed in range(5):
        graph = nx.gnm_random_graph(6, 8, seed, directed)
        nx.set_edge_attributes(graph, {(u, v): f"L{u}{v}" for u, v in graph.edges}, "name")
        sources = [0, 1][: rng.randint(1, 2)]
        system = sv.from_networkx(graph, sources=sources, sinks=[4, 5], failing=failing)
        assert system_from_document(system_document(system)).structure == system.structure
        for state in (rng.getrandbits(len(system.names)) for _ in range(30)):
            down = set(system.names_of(~state % 2 ** len(system.names)))
            left = graph.copy()
            left.remove_edges_from((u, v) for u, v in graph.edges if f"L{u}{v}" in down)
            left.remove_nodes_from(node for node in graph if str(node) in down)
            pairs = ((s, t) for s in sources for t in (4, 5) if s in left and t in left)
            assert system.holds(state) == any(nx.has_path(left, *pair) for pair in pairs)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sources": ["s"]}, "give both"),
        ({"sources": ["s", "a"], "sinks": ["a"]}, "no node in both"),
        ({"sources": ["s"], "sinks": ["t"], "terminals": ["s", "t"]}, "either"),
        ({"sources": ["z"], "sinks": ["t"]}, "not a node"),
    ],
)
def test_bad_sources_and_sinks(options, cause):
    with pytest.raises(sv.InputError, match=cause):
        sv.load_system(bridge(NODES[0]), sv.ReadOptions(**options))


def test_two_graphml_keys_of_one_name(write):
    keys = (f'<key id="{key}" for="edge" attr.name="p"><default>1</default></key>' for key in "ab")
    graph = '<node id="s"/><node id="t"/><edge source="s" target="t"><data key="a">0.25</data>'
    file = write("x.graphml", f"<graphml>{''.join(keys)}<graph>{graph}</edge></graph></graphml>")
    assert sv.load_system(file, sv.ReadOptions(terminals="all")).failure == {"e1": 0.75}


def test_the_edge_default_of_node_link_json(write):
    graph = {"graph": {"edge_default": {"p": 0.25}}, "nodes": [{"id": "s"}, {"id": "t"}]}
    file = write("x.json", json.dumps(graph | {"edges": [{"source": "s", "target": "t"}]}))
    assert sv.load_system(file, sv.ReadOptions(terminals="all")).failure == {"e1": 0.75}
