"""Layouts of sets that other tools write, the warnings that they get, and the limits."""

import io
import sys

import pytest
from support import sets_as_text

import sdpverify as sv
from sdpverify.formats import files
from sdpverify.model.minimal_sets import minimal_sets

LETTERS = ["a c e", "a d", "b c d", "b e"]
NUMBERS = ["1 3 5", "1 4", "2 3 4", "2 5"]
PLANT = ["POWER", "PUMP-A PUMP-B", "PUMP-A VALVE-B"]
SPACED = ["Pump A Pump B", "Valve A Valve B"]


@pytest.fixture
def load(write):
    return lambda text, **options: sv.load_system(write("x.cuts", text), sv.ReadOptions(**options))


def sets_of(system):
    return sets_as_text(system, minimal_sets(system))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x1x4\nx2x5\nx1x3x5", ["x1 x3 x5", "x1 x4", "x2 x5"]),
        ("10010\n01001\n10101\n01110", NUMBERS),
        ("C = [1 0 0 1 0\n0 1 0 0 1\n1 0 1 0 1\n0 1 1 1 0];", NUMBERS),
        ("array([[1, 0, 0],\n  [2, 5, 0],\n  [2, 3, 4]])", ["1", "2 3 4", "2 5"]),
        ("C =\n\n  1×4 cell array\n\n  {[1 4]}  {[2 5]}  {[1 3 5]}  {[2 3 4]}", NUMBERS),
        ("cuts <- list(c(1, 4), c(2, 5), c(1, 3, 5), c(2, 3, 4))", NUMBERS),
        ("1,4; 2,5; 1,3,5; 2,3,4", NUMBERS),
        ("   0  1     2\n0  a  d  None\n1  b  e  None\n2  a  c     e\n3  b  c     d", LETTERS),
        ("0,1,2\na,d,\nb,e,\na,c,e\nb,c,d", LETTERS),
        (
            '"","V1","V2","V3"\n"1","a","d",NA\n"2","b","e",NA\n"3","a","c","e"\n"4","b","c","d"',
            LETTERS,
        ),
        ("Cut 1,Cut 2,Cut 3,Cut 4\na,b,a,b\nd,e,c,c\n,,e,d", LETTERS),
        ("a.d + b.e + a.c.e + b.c.d", LETTERS),
        ("a(d + c e) + b(e + c d)", LETTERS),
        ("TOP = G1 OR G2\nG1 = a AND (d OR c AND e)\nG2 = b AND (e OR c AND d)", LETTERS),
        (
            "Order 1:\n  1)  POWER\nOrder 2:\n  1)  PUMP-A\n      PUMP-B\n  2)  PUMP-A VALVE-B",
            PLANT,
        ),
        ("1.00E-01 POWER\n1.00E-02 PUMP-A PUMP-B\n1.00E-02 PUMP-A VALVE-B", PLANT),
        (
            "#,Prob/Freq,Total %,Cut Set,Description\nTotal,1.2E-1,100,,\n1,1.0E-1,84,,\n"
            ",1.0E-1,,POWER,lost\n2,1.0E-2,8,,\n,1.0E-1,,PUMP-A,stops\n,1.0E-1,,PUMP-B,stops\n"
            "3,1.0E-2,8,,\n,1.0E-1,,PUMP-A,stops\n,1.0E-1,,VALVE-B,sticks",
            PLANT,
        ),
        ("{Pump A, Pump B}\n{Valve A, Valve B}", SPACED),
        ("Pump A * Pump B + Valve A * Valve B", SPACED),
        ("Pump #1,Pump #2\nValve #1,Valve #2", ["Pump #1 Pump #2", "Valve #1 Valve #2"]),
        ("a d #1\nb e #2", ["a d", "b e"]),
        ("0 3\n1 4\n0 2 4", ["0 2 4", "0 3", "1 4"]),
        ("s->a a->t\ns->t", ["a->t s->a", "s->t"]),
        ("ECS.P1 s-a\nECS.P2 s-b", ["ECS.P1 s-a", "ECS.P2 s-b"]),
        ("P1 V1\nP2 V2\nP3 V3", ["P1 V1", "P2 V2", "P3 V3"]),
        ("1 2 3\n2 3 4\n3 4 5", ["1 2 3", "2 3 4", "3 4 5"]),
        ("Link 1,Link 2\nLink 3,Link 4", ["Link 1 Link 2", "Link 3 Link 4"]),
        (r"$x_1 \cdot x_4 \lor x_2$", ["x_1 x_4", "x_2"]),
        ("Set,E1,E2\n1,a,b\n2,c,d", ["a b", "c d"]),
        ("source 1\n1 2", ["1 2", "1 source"]),
        ("a\nb\nc", ["a", "b", "c"]),
        ("Source a Sink\nSource b Sink", ["Sink Source a", "Sink Source b"]),
        ("Grid,Pump\nGrid,Fan", ["Fan Grid", "Grid Pump"]),
        ("s x t\ns y t", ["s t x", "s t y"]),
        ("Bus 0.4 kV,T1\n10.0.0.1,T1", ["10.0.0.1 T1", "Bus 0.4 kV T1"]),
        ("pump valve\nfan valve\nlinks", ["fan valve", "links", "pump valve"]),
        pytest.param(
            "# 1,001 cuts\n" + "".join(f"x{i} y\n" for i in range(1001)),
            sorted(f"x{i} y" for i in range(1001)),
            id="thousands",
        ),
        ("Cut sets\nPower\nPump,Valve", ["Power", "Pump Valve"]),
        ("Power\nGrid\nPump,Valve", ["Grid", "Power", "Pump Valve"]),
    ],
)
def test_clean_files_get_no_warning(load, text, expected):
    system = load(text, strict=True)
    assert sets_of(system) == expected
    assert len(system.read_as) == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a d\nb e\nA c e", 3, "only in case"),
        ("a d\nb END\na c", 2, "seldom names"),
        ("R&D,a\nb,c", 1, "operator"),
        ("a d\nb e'", 2, "complement"),
        ("a d a\nb e", 1, "twice"),
        ("1-4\n2-5\n1-3-5", 1, "single component"),
        ("a\na b\na c\na d", None, "absorbed"),
        ("Minimal paths\na d\nb e", 1, "--as paths"),
        ("a d\nb e\nTotal: 3 cut sets", 3, "speaks of 3"),
        ("1 2 0\n4 5 0\n1 3 5 0", 1, "'0'"),
        ("5 4\n1 4\n2 5\n1 3 5\n2 3 4", 1, "counts"),
        ("Pump A\nPump B\nValve C", 1, "two names"),
        ("COOLING\nP-101 P-102\nP-101 VLV-1\nVLV-1 VLV-2", 1, "title"),
        ("No,Order,Cut set\n1,2,a d\n2,2,b c e", 3, "order"),
        ("No,Cut set,Owner,Probability\n1,a d,x,0.1\n2,b e,y,0.1", 1, "'Owner'"),
        ("Event 1,Event 2", 1, "header"),
        ("a d 2\nb e 2\na c e 3", 1, "ends with something like '2'"),
        ("Top,A,B\nTop,C,D", 1, "every row starts with something like 'Top'"),
        ("P1 P2 Cooling\nV1 Cooling", 1, "every row ends with something like 'Cooling'"),
        ("Bridge\nPump,Valve\nPump,Fan", 1, "If it is a title"),
        ("POWER\n{A, B}\n{A, C}", 1, "--literal"),
        ("1 4 0\n2 5 0\n1 3 5\n2 3 4", 1, "left out as padding"),
        ("Cooling system\nPump,Valve\nFan,Valve", 1, "read as data"),
        *(
            (f"A B\nC {name}", 2, "hold a probability")
            for name in ("D(0.1)", "D[1e-3]", "D:0.1", "D(5%)", "<0.001", "2E-4/yr", "1/1000")
        ),
        ("DG1 x DG2\nBAT x DG1\nBUS", 1, "multiplication"),
        ("DG1 und DG2\nBAT und DG1", 1, "seldom names"),
        ("DG1, DG2\nBUS, CB and DG1", 2, "operator"),
        ("DG1 DG2 (dominant)\nBAT DG1", 1, "remark"),
        ("x1..x3 x5\nx2 x4", 1, "range"),
        ("DG1 DG2.\nDG2 BAT.", 1, "full stop"),
        ("P01 P02\nP1 P3", 2, "leading zeros"),
        ("a b\n\u0430 c", 2, "alphabet"),
        ("DG1, DG2,\n   BAT\nBUS, CB", 2, "continues"),
        (",P1,P2,V1\nC1,?,1,0\nC2,0,1,1\nC3,1,0,1", 3, "twice"),
        ("source,target\ns,a\na,t", 1, "--as edges"),
    ],
)
def test_signs_of_a_misreading(load, text, line, cause):
    place = "x.cuts: " if line is None else f"x.cuts:{line}: "
    assert any(place in warning and cause in warning for warning in load(text).warnings)
    with pytest.raises(sv.InputError, match="--strict"):
        load(text, strict=True)


def test_a_warning_keeps_the_plain_reading_and_its_flag_settles_it(load):
    assert sets_of(load("14\n25")) == sets_of(load("14\n25", names="words", strict=True))
    assert sets_of(load("14\n25", names="letters", strict=True)) == ["1 4", "2 5"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        *((f"a b\nc {x}", 2, "negated") for x in ("/d", "!d", "¬d", "-4", "d\u0305", "AND NOT d")),
        ("a b\nnot(c) d", 2, "non-coherent"),
        ("a b' + c", 1, "complement"),
        ("A = -|", 1, "rule"),
        ("a * (b + c", 1, "never closed"),
        ("a + b\nc + d", 1, "mean 'and'"),
        ("No,Nodes,Links\n1,s a t,1 4\n2,s b t,2 5", 1, "--column"),
        ("TOP = A + B * C\nTOP = D", 1, "none twice"),
        ("DEMO, COOLING, 1 =\nA * B +\nC .\n^EOS", 1, "MAR-D"),
        ("// net\ndigraph G {\na -> b\n}", 2, "DOT"),
        ("?SNDlib native format; type: network\nNODES (\n)", 1, "SNDlib"),
        ("[TITLE]\nnet\n[JUNCTIONS]\n1 0", 3, "EPANET"),
        ("function mpc = case9\nmpc.version = '2';", 1, "MATPOWER"),
    ],
)
def test_errors(load, text, line, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        load(text)
    assert raised.value.line == line


def test_a_column_can_be_chosen(load):
    text = "No,Nodes,Links\n1,s a t,1 4\n2,s b t,2 5"
    assert sets_of(load(text, column="links", strict=True)) == ["1 4", "2 5"]
    with pytest.raises(sv.InputError, match="no column 'Arcs'"):
        load("1 4\n2 5", column="Arcs")


def test_read_as_says_what_was_left_out(load):
    (line,) = load("Minimal cut sets\nRank,Cut set\n1,a*d\n2,b*e\nTotal: 2").read_as
    for part in ("2 minimal cuts over 4 components", "{a, d}", "line 1", "line 5", "'Rank'"):
        assert part in line


def test_standard_input_obeys_the_size_limit(monkeypatch):
    def read(data):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return sv.load_system("-", sv.ReadOptions(kind="cuts"))

    monkeypatch.setattr(files, "MAX_BYTES", 8)
    assert sets_of(read(b"a b\nc d")) == ["a b", "c d"]
    with pytest.raises(sv.InputError, match=r"standard input: .* limit"):
        read(b"a b\nc d\ne f")


@pytest.mark.parametrize(
    "text",
    [
        "#1: a b\nb c\nc a d\n",
        "G1,A,B\nG2,E,F\nG1,C,D\n",
        "CS1 A B\nCS2 B C\n",
        "a b -- worst\nb c\nc d\n",
    ],
)
def test_labels_and_remarks_that_pass_for_names_or_comments_get_a_warning(write, text):
    assert sv.load_system(write("plant.cuts", text)).warnings


@pytest.mark.parametrize(
    ("text", "top", "cause"),
    [
        ("G1 = A * B\nG2 = C * D", "G1", "--top was not used"),
        ("Set,Event\n1,PUMP A\n2,DIESEL GENERATOR", None, "read as several names"),
    ],
)
def test_a_second_plausible_reading_gets_a_warning(write, text, top, cause):
    system = sv.load_system(write("plant.cuts", text), sv.ReadOptions(top=top))
    assert any(cause in warning for warning in system.warnings)


@pytest.mark.parametrize("text", ["G1 = AND(A, B)\nG2 = AND(C, D)", "G1 = A * B + A * B"])
def test_top_chooses_among_gates_that_are_products(write, text):
    system = sv.load_system(write("plant.cuts", text), sv.ReadOptions(top="G1"))
    assert (system.names, system.warnings) == (("A", "B"), ())


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("Two-terminal reliability, s to t\na d\nb e", ["a|d", "b|e"]),
        (
            "Cut set,Component\n1,Tank\n2,Feed and bleed\n2,Valve B",
            ["Feed and bleed|Valve B", "Tank"],
        ),
        (
            "Cut set,Pump,Flow rate sensor,Fan\n1,1,1,0\n2,1,0,1",
            ["Fan|Pump", "Flow rate sensor|Pump"],
        ),
        ("Abraham 1979, A method for network reliability\na,d\nb,e", ["a|d", "b|e"]),
        ("bridge.paths\na d\nb e", ["a|d", "b|e"]),
        ("SDP:\na d\nb e", ["a|d", "b|e"]),
        ("Event,Event.1\nBE1,BE2\nBE3,", ["BE1|BE2", "BE3"]),
        ("No,Event A,Event B\n1,BE1,BE2\n2,BE3,", ["BE1|BE2", "BE3"]),
        ("| No | Cut set |\n|--|--|\n| 1 | `P-1`, `P-2` |\n| 2 | `T-1` |", ["P-1|P-2", "T-1"]),
        ("No,Cut set,Probability\n1,A B,0.1\n2,C,0.2\n,Total probability,0.3", ["A|B", "C"]),
    ],
)
def test_the_structure_of_a_file_outranks_the_look_of_a_name(write, text, sets):
    system = sv.load_system(write("plant.cuts", text))
    found = ["|".join(sorted(system.names_of(each))) for each in system.structure.sets]
    assert sorted(found) == sets


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Probability,Event\n1E-3,BE1\n1E-4,BE2\n,BE3", "may group them"),
        (",id,event\n0,1,BE1\n1,2,BE2\n2,2,BE3", "may group them"),
        ("a b\nc d\n# minimal paths\na c", "speaks of paths"),
        ("No,Event 1,Event 2\n1,A,B\n2,C,\nConfidential", "left out as a footer"),
        ("Report\nServer A, Server B\nServer A, Disk B", "was left out"),
    ],
)
def test_rows_that_may_belong_elsewhere_get_a_warning(write, text, cause):
    assert any(cause in warning for warning in sv.load_system(write("x.cuts", text)).warnings)
