"""Layouts of graphs, their directions and probabilities, and the warnings about them."""

import json
from fractions import Fraction

import networkx
import pytest

import sdpverify as sv

TRIANGLE = ["1-2", "1-3", "2-3"]


@pytest.fixture
def load(write):
    def loaded(text, suffix="edges", **options):
        given = sv.ReadOptions(**{"terminals": "all"} | options)
        return sv.load_system(write(f"x.{suffix}", text), given)

    return loaded


def links_of(system):
    nodes = system.structure.nodes
    return sorted(
        f"{nodes[u]}>{nodes[v]}" if directed else "-".join(sorted((nodes[u], nodes[v])))
        for u, v, directed, _ in system.structure.links
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 1\n1 0 1\n1 1 0", TRIANGLE),
        ("A = [0 1 1; 1 0 1; 1 1 0];", TRIANGLE),
        ("0 1 1\n0 0 1\n1 0 0", ["1>2", "1>3", "2>3", "3>1"]),
        ("3\n1 2\n1 3\n2 3", TRIANGLE),
        ("1 2 3\n2 3\n3", TRIANGLE),
        ("{1: [2, 3], 2: [1, 3], 3: [1, 2]}", TRIANGLE),
        (",0,1\n0,1,2\n1,1,3\n2,2,3", TRIANGLE),
        (
            "Source,Target,Type,Id,Label,Weight\n1,2,Directed,0,,1\n2,3,Undirected,1,,1",
            ["1>2", "2-3"],
        ),
        ("from,to,Bidirectional\n1,2,no\n2,3,yes", ["1>2", "2-3"]),
        ("1 -> 2\n3 <- 2", ["1>2", "2>3"]),
        ("# directed\n1 2\n2 -- 3", ["1>2", "2-3"]),
        ("New York -- Boston\nBoston -- San Jose", ["Boston-New York", "Boston-San Jose"]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", ["(0, 0)-(0, 1)", "(0, 1)-(1, 1)"]),
    ],
)
def test_clean_layouts(load, text, expected):
    assert links_of(load(text, strict=True)) == expected


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("From,To,Link reliability\ns,t,0.75", {}),
        ("From;To;Unavailability (%)\ns;t;25", {}),
        ("u v P(fail)\ns t 0.25", {}),
        ("s t {'failure_prob': 0.25}", {}),
        ("s t 0.75", {"p_attribute": "weight"}),
        ("from,to,reliability,availability\ns,t,0.5,0.75", {"column": "availability"}),
    ],
)
def test_probabilities_under_their_usual_headings(load, text, options):
    assert load(text, strict=True, **options).failure == {"e1": Fraction(1, 4)}


def test_a_label_names_its_link(load):
    system = load("e2: s a\ne1: a t")
    assert [system.names[link.component] for link in system.structure.links] == ["e2", "e1"]


YED = """<graphml xmlns:y="y"><key id="g"/><graph edgedefault="directed">
<node id="n0"><data key="g"><y:NodeLabel>s</y:NodeLabel></data></node>
<node id="n1"><data key="g"><y:NodeLabel>t</y:NodeLabel></data></node>
<edge id="e0" source="n0" target="n1"><data key="g"><y:Arrows source="none" target="none"/>
<y:EdgeLabel>cable</y:EdgeLabel></data></edge></graph></graphml>"""


@pytest.mark.parametrize(
    ("text", "suffix", "cause", "flag", "settled"),
    [
        ("1 2\n2 1\n2 3\n3 2", "edges", "both ways", {"undirected": True}, ["1-2", "2-3"]),
        (YED, "graphml", "not drawn", {"undirected": True}, ["s-t"]),
        ("u,v,weight\n1,2,0.5", "edges", "'weight'", {"p_attribute": "weight"}, ["1-2"]),
        ("u,v,Failure rate\n1,2,1e-3", "edges", "rate", {"needs_probabilities": False}, ["1-2"]),
        ("1 -> 2\n3 -> 2", "edges", "cannot reach", {"undirected": True}, ["1-2", "2-3"]),
    ],
)
def test_warnings_and_their_flags(load, text, suffix, cause, flag, settled):
    (warning,) = load(text, suffix).warnings
    assert cause in warning
    assert links_of(load(text, suffix, strict=True, **flag)) == settled


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 3\n1 2\n2 3\n3 4", "counts"),
        ("1 2 3\n2 3 4\n3 4", "neighbours"),
        ("von nach\n1 2\n2 3", "title"),
    ],
)
def test_a_list_of_links_may_be_something_else(load, text, cause):
    assert any(cause in warning for warning in load(text).warnings)


def test_half_a_matrix_needs_a_flag(load):
    with pytest.raises(sv.InputError, match="--undirected or --directed"):
        load("0 1 1\n0 0 1\n0 0 0")
    assert links_of(load("0 1 1\n0 0 1\n0 0 0", undirected=True)) == TRIANGLE


def test_yed_labels_name_nodes_and_links(load):
    system = load(YED, "graphml", terminals=["s", "n1"])
    assert system.names == ("cable",)
    assert "directed (cable: s -> t)" in system.read_as[0]


def gml(labels, links):
    nodes = "".join(f'node [ id {i} label "{label}" ] ' for i, label in enumerate(labels))
    return f"graph [ {nodes}" + "".join(f"edge [ source {u} target {v} ] " for u, v in links) + "]"


def test_a_unique_label_works_although_others_repeat(load):
    text = gml("sxxt", [(0, 1), (1, 3), (0, 2), (2, 3)])
    assert load(text, "gml", terminals=["s", "t"]).structure.terminals == (0, 3)
    assert load(text, "gml", terminals=["2", "t"]).structure.terminals == (2, 3)
    with pytest.raises(sv.InputError, match="several nodes are labelled 'x'"):
        load(text, "gml", terminals=["s", "x"])


def test_directed_keeps_the_way_that_gml_links_are_written(load):
    assert links_of(load(gml("sta", [(0, 2), (2, 1)]), "gml", directed=True)) == ["a>t", "s>a"]


def test_networkx_defaults_fill_missing_values():
    graph = networkx.Graph([(0, 1, {"p": 0.5}), (1, 2, {})], edge_default={"p": 0.25})
    assert sv.from_networkx(graph, [0, 2]).failure == {"e1": Fraction(1, 2), "e2": Fraction(3, 4)}


@pytest.mark.parametrize(("multigraph", "links"), [(False, 1), (True, 2)])
def test_node_link_json_says_whether_links_can_be_parallel(load, multigraph, links):
    listed = [{"source": 0, "target": 1}, {"source": 1, "target": 0}]
    document = {"multigraph": multigraph, "nodes": [{"id": 0}, {"id": 1}], "links": listed}
    assert len(load(json.dumps(document), "json").names) == links


@pytest.mark.parametrize(
    "text", ["0 1 1\n1 0 1\n1 1 0", "1: 2 3\n2: 1 3\n3: 1 2", "{1: [2, 3], 2: [1, 3], 3: [1, 2]}"]
)
def test_the_comment_directed_keeps_both_ways_of_an_adjacency(load, text):
    both_ways = ["1>2", "1>3", "2>1", "2>3", "3>1", "3>2"]
    assert links_of(load(f"# directed\n{text}", terminals=["1", "2"])) == both_ways
    assert links_of(load(f"# directed\n{text}", undirected=True)) == TRIANGLE


def test_an_attribute_on_an_unknown_scale_gets_a_warning(load):
    system = load("source,target,q per 1000\n1,2,0.5\n2,3,0.2", q_attribute="q per 1000")
    assert any("suggests a scale" in warning for warning in system.warnings)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("0,0.9,0.8\n0.9,0,0.7\n0.8,0.7,0", TRIANGLE),
        ("0,5,3,0\n5,0,2,0\n3,2,0,7\n0,0,7,0", [*TRIANGLE, "3-4"]),
        (",1,2,3\n1,N,Y,Y\n2,Y,N,N\n3,Y,N,N", ["1-2", "1-3"]),
        ("Pump A -> Tank B\nTank B -> Valve C", ["Pump A>Tank B", "Tank B>Valve C"]),
        ("Rome: New York, Oslo\nOslo: New York", ["New York-Oslo", "New York-Rome", "Oslo-Rome"]),
        ("From,To,Link type\n1,2,one-way\n2,3,two-way", ["1>2", "2-3"]),
        ("From substation,To substation\n1,2\n2,3", ["1-2", "2-3"]),
        ("1 2 {'directed': True}\n2 3 {}", ["1>2", "2-3"]),
    ],
)
def test_weights_spaced_names_and_directions_are_kept(load, text, links):
    assert links_of(load(text, needs_probabilities=False)) == links


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Unavailability in percent\nsource,target,q\n1,2,0.5\n2,3,0.2", "was not used"),
        ("{'s': {'a': 0.9}, 'a': {'t': 0.8}}", "values were left out"),
        ("fbus,tbus,r,x\n1,2,0.01,0.1\n2,3,0.02,0.2", "below 0.5"),
    ],
)
def test_probabilities_that_may_be_misread_get_a_warning(load, text, cause):
    assert any(cause in warning for warning in load(text).warnings)
