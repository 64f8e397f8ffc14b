import json
from fractions import Fraction

import networkx
import pytest
from support import sets_as_text

import sdpverify as sv
from sdpverify.formats import files
from sdpverify.model.minimal_sets import minimal_sets

LETTERS = ["a c e", "a d", "b c d", "b e"]
NUMBERS = ["1 3 5", "1 4", "2 3 4", "2 5"]
BRIDGE = "# terminals: s t\ns A a\ns B b\nA B c\nA t d\nB t e\n"

SAVED_AS = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: ("# café\n" + text).replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "hard spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "fenced": lambda text: f"```\n{text}\n```\n".encode(),
}


def sets_in(path, **options):
    system = sv.load_system(path, sv.ReadOptions(**options))
    return sets_as_text(system, minimal_sets(system))


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_every_reader_takes_every_way_of_saving(write, save):
    bridge = sv.load_system("bridge")
    assert sets_in(write("x.paths", save("a d\nb e\na c e\nb c d\n"))) == LETTERS
    assert sets_in(write("x.edges", save(BRIDGE))) == LETTERS
    probabilities = sv.read_probabilities(write("p.txt", save("a 0.9\nb 0.5\n")), bridge, "p")
    assert probabilities == {"a": Fraction(9, 10), "b": Fraction(1, 2)}
    table = sv.read_table(write("x.sdp", save("a d\nb e ~(a d)\n")), bridge)
    assert sv.format_table(table.form) == "a d\nb e ~(a d)\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,d\nb,e\na,c,e\nb,c,d", LETTERS),
        ("a;d;\nb;e;\n;;\na;c;e\nb;c;d", LETTERS),
        ('"a","d"\n"b","e"\n"a","c","e"\n"b","c","d"', LETTERS),
        ('"a d"\n"b e"\n"a c e"\n"b c d"', LETTERS),
        ("Minimal paths of the bridge\na d\nb e\na c e\nb c d", LETTERS),
        ("Bridge report\nExported on 2020-01-01\n\na d\nb e\na c e\nb c d", LETTERS),
        ("No.;Path\n1;a d\n2;b e\n3;a c e\n4;b c d", LETTERS),
        ("1. a d\n2. b e\n3. a c e\n4. b c d", LETTERS),
        ("1 a d\n2 b e\n3 a c e\n4 b c d", LETTERS),
        ("P1 = {a, d}\nP2 = {b, e}\nP3 = {a, c, e}\nP4 = {b, c, d}", LETTERS),
        ("[('a', 'd'), ('b', 'e'),\n ('a', 'c', 'e'), ('b', 'c', 'd')]", LETTERS),
        ("{1,4},{2,5},{1,3,5},{2,3,4}", NUMBERS),
        ("paths = [[1, 4], [2, 5],\n  [1, 3, 5], [2, 3, 4]]  # done", NUMBERS),
        ("[frozenset({1, 4}), frozenset({2, 5}), {1, 3, 5}, {2, 3, 4}]", NUMBERS),
        ("% bridge\nP = {[1 4], [2 5], ...\n [1 3 5]; [2 3 4]};", NUMBERS),
        ("1: 1 4\n2: 2 5\n3: 1 3 5\n4: 2 3 4", NUMBERS),
        ("1,1,4\n2,2,5\n3,1,3,5\n4,2,3,4", NUMBERS),
        ("1.0,4.0,\n2.0,5.0,\n1.0,3.0,5.0\n2.0,3.0,4.0", NUMBERS),
        ("1 2\n2 3\n3 4", ["1 2", "2 3", "3 4"]),
        ("[1 2; 3 4]", ["1 2", "3 4"]),
        ("pump A,valve\nmotor,valve", ["motor valve", "pump A valve"]),
        ("<b> =1+1\na_% <b>", ["<b> =1+1", "<b> a_%"]),
        ("[]", []),
        ("{}", [""]),
    ],
)
def test_sets_as_people_type_them(write, text, expected):
    assert sets_in(write("x.paths", text)) == expected


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("x.paths", "ad\nbe\nace\nbcd", 1, "--names"),
        ("x.paths", "a d\n{b e}", 1, "outside"),
        ("x.paths", "a d\nb e\nPath list\na c", 3, "title"),
        ("x.paths", "{a d}\n{b e", 2, "never closed"),
        ("x.paths", "a d\nb ~e", 2, "negated"),
        ("x.paths", "1 0 1\n0 0 0", 2, "no member"),
        ("x.paths", "a,d\n#N/A,e", 2, "spreadsheet"),
        ("x.paths", 'a d\n"b e', 2, "quotation"),
        ("x.paths", "[" * 5000, 1, "nested"),
        ("x.paths", "", None, "empty"),
        ("x.paths", b"a d\nb\x01e", 2, "control"),
        ("x.paths", b"PK\x03\x04", None, "workbook"),
        ("x.txt", "a d", None, "--as"),
        ("x.edges", "s t", None, "--terminals"),
        ("x.edges", "# terminals: s tt\ns t", None, "did you mean 't'"),
        ("x.edges", "# terminals: s t\ns t\ns", 3, "expected"),
        ("x.edges", "# terminals: s t\ns t 0.9", 2, "probabilities"),
        ("x.edges", "# terminals: s t\ns t a\ns t a", 3, "two links"),
        ("x.json", '{"nodes": [\n', 2, "JSON"),
        ("x.json", "[" * 100_000, None, "nested"),
        ("x.gml", "graph [\n node [ id 0 ]\n ? ]", 3, "GML"),
    ],
)
def test_bad_files_name_the_line_and_cause(write, name, text, line, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        sv.load_system(path := write(name, text))
    assert (raised.value.file, raised.value.line) == (str(path), line)


def test_flags_settle_what_a_file_leaves_open(write):
    assert sets_in(write("x.txt", "ad\nbe\nace\nbcd"), kind="paths", names="letters") == LETTERS
    assert sets_in(write("x.paths", "ad\nbe"), names="words") == ["ad", "be"]


def test_an_oversized_file_is_refused(write, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 5)
    with pytest.raises(sv.InputError, match="limit"):
        sv.load_system(write("x.paths", "a b c d"))


@pytest.mark.parametrize(
    "text",
    [
        '"# terminals: s t",,\nSource,Target,Name\ns,A,a\ns,B,b\nA,B,c\nA,t,d\nB,t,e',
        "# terminals: s, t\nBridge network\n1. s A a\n2. s B b\n3. A B c\n4. A t d\n5. B t e",
        "# terminals: s t\nname;from;to\na;s;A\nb;s;B\nc;A;B\nd;A;t\ne;B;t",
        "# terminals: s t\ns -> A a\ns->B b\nA -- B c\nA → t d\nB -> t e",
    ],
)
def test_edges_as_people_type_them(write, text):
    assert sets_in(write("x.edges", text)) == LETTERS


def test_directions_terminals_and_failing_nodes(write):
    path = write("x.edges", BRIDGE)
    assert sets_in(path, directed=True) == ["a c e", "a d", "b e"]
    assert len(sets_in(path, terminals="all")) == 8
    assert sets_in(path, failing="nodes") == ["A s t", "B s t"]
    assert sets_in(path, failing="nodes", perfect_terminals=True, terminals=["A,B"]) == [""]


@pytest.mark.parametrize(
    "text",
    [
        "component,p\na,0.9\nb,0.25",
        "Name;Reliability\na;0,9\nb;0,25\n;",
        'a,"0,9"\nb,"0,25"',
        "a 0,9\nb\t25%",
        "Link data\nno,component,p,remark\n1,a,0.9,new\n2,b,2.5E−1,old",
        "p,component\n0.9,a\n0.25,b",
        "1. a 9/10\n2. b .25",
        "a = 0.9\nb: 0.25",
        '{"a": 0.9,\n "b": 0.25}',
        "p = {'a': 0.9, 'b': 0.25}",
    ],
)
def test_probabilities_as_people_type_them(write, text):
    found = sv.read_probabilities(write("p.csv", text), sv.load_system("bridge"), "p")
    assert found == {"a": Fraction(9, 10), "b": Fraction(1, 4)}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a 0.9\nb 1.5", 2, "between"),
        ("a 0.9\nbb 0.5", 2, "did you mean"),
        ("z 0.9\nb 0.5", 1, "not a component"),
        ("a 0.9\na 0.8", 2, "another"),
        ("a,0,9\nb,0,5", 1, "decimal commas"),
        ("name,q\na,0.1", 1, "given with -p"),
    ],
)
def test_bad_probabilities(write, text, line, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        sv.read_probabilities(write("p.csv", text), sv.load_system("bridge"), "p")
    assert raised.value.line == line


@pytest.mark.parametrize(
    ("heading", "typed", "value"),
    [
        ("q (ppb)", "0.5", "5e-10"),
        ("Failures per 1 million", "5", "5e-6"),
        ("Percent failed (%)", '"2,500"', "0.025"),
        ("q (ppm)", '"2,5"', "2.5e-6"),
        ("Failure probability in 1000 hours", "0.1", "0.1"),
        ("Failure probability after 1 billion cycles", "0.1", None),
        ("q (ppm)", '"2,500"', None),
        ("Failures per 100 million", "0.5", None),
        ("Failures per 5 million", "0.5", None),
        ("Failures per ten million", "0.5", None),
        ("Failures per thousand", "0.5", None),
        ("Failures in 1000", "0.5", None),
        ("q (% x 10^-3)", "5", None),
        ("q (basis points)", "0.5", None),
    ],
)
@pytest.mark.parametrize("is_chosen", [False, True])
def test_a_scale_is_applied_or_gets_a_warning(write, heading, typed, value, is_chosen):
    file = write("q.csv", f"Component,{heading}\na,{typed}\nb,{typed}")
    column = heading if is_chosen else None
    found = sv.read_probabilities(file, sv.load_system("bridge"), "q", column=column)
    assert (None if found.warnings else found["a"]) == (value and Fraction(value))


def test_a_certain_heading_wins_over_one_that_only_leans(write):
    file = write("q.csv", "Component,Probability,Safe failure fraction\na,0.01,0.9\nb,0.02,0.6")
    assert sv.read_probabilities(file, sv.load_system("bridge"), "q")["a"] == Fraction("0.01")


@pytest.mark.parametrize(
    "text",
    [
        "Component,Unavailability\na,0.5\nb,0.2\nNote: all values in percent",
        "Component,Unavailability,Unit\na,0.5,percent\nb,0.2,percent",
        "Failure probabilities per 1000 demands\na,0.5\nb,0.2",
        "Component,Mean,Common cause failure beta\na,0.01,0.1\nb,0.02,0.1",
        "Component,Mean repair time\na,0.5\nb,0.2",
    ],
)
def test_values_that_may_be_something_else_do_not_pass_strictly(write, text):
    with pytest.raises(sv.InputError):
        sv.read_probabilities(write("q.csv", text), sv.load_system("bridge"), "q", strict=True)


def sample_graph():
    graph = networkx.MultiGraph()
    graph.add_nodes_from(["s", ("m", {"q": 0.5}), "t"])
    graph.add_edges_from([("s", "m", {"p": 0.9}), ("s", "m", {"p": 0.8}), ("m", "t", {"q": 0.25})])
    return graph


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("gml", "\n".join(networkx.generate_gml(sample_graph()))),
        ("gml", "\n".join(networkx.generate_gml(sample_graph())).replace("multigraph 1", "")),
        ("graphml", "\n".join(networkx.generate_graphml(sample_graph()))),
        ("json", json.dumps(networkx.node_link_data(sample_graph(), edges="edges"))),
        ("json", json.dumps(networkx.node_link_data(sample_graph(), edges="links"))),
    ],
)
def test_graph_formats_keep_parallel_links_and_probabilities(write, suffix, text):
    expected = Fraction("0.98") * Fraction("0.5") * Fraction("0.75")
    system = sv.load_system(write(f"x.{suffix}", text), sv.ReadOptions(terminals=["s", "t"]))
    assert sv.reliability(system).reliability == expected
    assert sv.reliability(sv.from_networkx(sample_graph(), ["s", "t"])).reliability == expected


def test_gml_exponents_are_read_whole(write):
    text = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 q 1e-30 ] ]"
    system = sv.load_system(write("x.gml", text), sv.ReadOptions(terminals=["0", "1"]))
    assert system.failure == {"e1": Fraction(1, 10**30)}


def test_graphml_can_mix_directions_and_give_defaults(write):
    text = """<graphml><key id="k" for="edge" attr.name="up"><default>0.5</default></key>
    <graph edgedefault="directed"><node id="s"/><node id="t"/>
    <edge id="back" source="t" target="s"/><edge id="both" source="t" target="s" directed="false"/>
    </graph></graphml>"""
    path = write("x.graphml", text)
    assert sets_in(path, terminals=["s", "t"]) == ["both"]
    system = sv.load_system(path, sv.ReadOptions(terminals=["t", "s"], p_attribute="up"))
    assert sv.reliability(system).reliability == Fraction(3, 4)


def test_one_probability_fills_missing_values_or_replaces_all():
    graph = networkx.Graph([(0, 1, {"p": 0.5}), (1, 2, {})])
    assert sv.reliability(sv.from_networkx(graph, [0, 2]), p=0.1).reliability == Fraction(1, 20)
    graph[1][2]["p"] = 0.5
    assert sv.reliability(sv.from_networkx(graph, [0, 2]), p=0.1).reliability == Fraction(1, 100)


def test_a_failed_write_keeps_the_old_file(write):
    path = write("kept.txt", "old")
    with pytest.raises(RuntimeError), files.replacing(path) as draft:
        draft.write_text("half")
        raise RuntimeError
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def probabilities_in(write, text, meaning="q", **options):
    return sv.read_probabilities(write("q.csv", text), sv.from_sets(["ab"]), meaning, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Component,Unavailability (%)\na,10\nb,2.5",
        "Component Q (x 10^-3)\na 100\nb 25",
        "Event,Description,MTTR (h),Probability\na,stops,4,0.1\nb,leaks,8,0.025\nc,spare,1,0.5",
        "name,Availability,Unavailability\na,0.9,0.1\nb,0.975,0.025",
        ",a,b\nq,0.1,0.025",
        ",0\na,0.1\nb,0.025",
        '{"q":{"a":0.1,"b":0.025}}',
        "q <- c(a = 0.1, b = 0.025)",
    ],
)
def test_a_headings_sense_and_unit_count(write, text):
    assert probabilities_in(write, text, strict=True) == {
        "a": Fraction(1, 10),
        "b": Fraction(1, 40),
    }


@pytest.mark.parametrize(
    ("text", "meaning", "cause"),
    [
        ("Component,Probability of failure\na,0.1", "p", "given with -p"),
        ("Component,Link reliability\na,0.9", "q", "given with -q"),
        ("Component,Failure rate (1/h)\na,1e-3", "q", "rate"),
        ("Failure probabilities\na 0.1", "p", "given with -p"),
        ("name,mean,upper\na,0.1,0.2", "q", "--column"),
        ("0.1\n0.2\n0.3", "q", "3 values"),
        ("0.1\n0.2", "q", "in that order"),
        ("All values in percent\nname,q\na,0.1", "q", "another unit"),
        ("name,value,unit\na,0.1,1/h", "q", "'1/h'"),
        ("Name,Probability of no failure\na,0.9", "q", "given with -q"),
        ("# reliabilities\na,0.9", "q", "another unit or sense"),
        ("Name,PFH\na,1e-7", "q", "rate"),
        ("Name,q*1000\na,0.1", "q", "scale"),
        ("Name,Cost\na,0.1", "q", "not known as the heading"),
        ("Event,Probability\na,0.001", "p", "below 0.1"),
    ],
)
def test_suspect_probabilities(write, text, meaning, cause):
    with pytest.raises(sv.InputError, match=cause):
        probabilities_in(write, text, meaning, strict=True)
