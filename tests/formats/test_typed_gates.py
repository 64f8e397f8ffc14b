"""Fault trees as people type them: calls, and tables of gates."""

import pytest
from support import sets_as_text

import sdpverify as sv
from sdpverify.model.minimal_sets import minimal_sets

NESTED = ["A B", "A C", "D"]
VOTE = ["A B", "A C", "B C"]


@pytest.fixture
def load(write):
    return lambda text, **options: sv.load_system(write("x.cuts", text), sv.ReadOptions(**options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TOP = OR(D, G1)\nG1 = AND(A, G2)\nG2 = OR(B, C)", NESTED),
        ("G2 := or(B, C);\nG1 := and(A, G2);\nTOP := or(D, G1);", NESTED),
        ("OR(D, AND(A, OR(B, C)))", NESTED),
        ("Top event: Or (D,\n  And(A,\n    Or(B, C)))", NESTED),
        ("TOP = D + G1\nG1 = A AND (B OR C)", NESTED),
        ("TOP = OR(D, A * (B + C))", NESTED),
        ("Fault tree of the plant\nTOP = OR(D, G1)\nG1 = AND(A, OR(B, C))\nPage 1 of 1", NESTED),
        ("TOP = OR(Grid loss, G1)\nG1 = AND(Pump A, Pump B)", ["Grid loss", "Pump A Pump B"]),
        ("TOP = AND(A, B)", ["A B"]),
        ("TOP = OR(1, G)\nG = atleast(2, 2, 3, 4)", ["1", "2 3", "2 4", "3 4"]),
        *(
            (f"TOP = {gate}A, B, C)", VOTE)
            for gate in ("atleast(2, ", "ATLEAST(2,", "at_least(2, ", "vote(2, ", "KofN(2, ")
        ),
        *((f"{gate}(A, B, C)", VOTE) for gate in ("2oo3", "2OO3", "2/3", "2of3", "2-out-of-3")),
        ("TOP = atleast(2, [A, B, C])", VOTE),
        ("TOP = atleast(2; A, B, C)", VOTE),
        ("TOP, OR, D, G1\nG1, AND, A, G2\nG2, OR, B, C", NESTED),
        ("TOP;or;D;G1;\nG1;and;A;G2;\nG2;or;B;C;", NESTED),
        ("TOP\tOR\tD G1\nG1\tAND\tA G2\nG2\tOR\tB C", NESTED),
        ("TOP OR D G1\nG1 AND A G2\nG2 OR B C", NESTED),
        ("TOP: OR D G1\nG1: AND A G2\nG2: OR B C", NESTED),
        ("TOP = OR D, G1\nG1 = AND A, G2\nG2 = OR B, C", NESTED),
        ("TOP + D G1\nG1 * A G2\nG2 + B C", NESTED),
        ("Gate,Type,Input 1,Input 2\nTOP,OR,D,G1\nG1,AND,A,G2\nG2,OR,B,C", NESTED),
        ("Gate Type Inputs\nTOP OR D G1\nG1 AND A G2\nG2 OR B C", NESTED),
        (
            'Cooling study\nID,Description,Type,Inputs\nTOP,No flow,OR,"D, G1"\n'
            'G1,Both,AND,"A, G2"\nG2,Either,OR,"B, C"',
            NESTED,
        ),
        (
            "| Gate | Type | Inputs |\n|---|---|---|\n| TOP | OR | D, G1 |\n| G1 | AND | A, G2 |\n"
            "| G2 | OR | B, C |",
            NESTED,
        ),
        ("gate,type,input\nT,OR,D\nT,OR,G\nG,AND,A\nG,AND,H\nH,OR,B\nH,OR,C", NESTED),
        ("TOP,OR,D,G1\nG1,AND,A,G2\nG2,OR,B,C\nA,basic\nB,basic\nC,basic\nD,basic", NESTED),
        *((f"TOP,{gate},A,B,C", VOTE) for gate in ("2oo3", "2/3", "VOTE,2", "atleast 2")),
        ("Gate,Type,k,Inputs\nTOP,VOTE,2,A B C", VOTE),
        ("TOP + D G\nG 2 A B C", [*VOTE, "D"]),
        ("TOP OR A B", ["A", "B"]),
        # These only look like gates.
        ("A * B\nB * C", ["A B", "B C"]),
        ("A AND B\nB AND C AND D", ["A B", "B C D"]),
        ("Fan * Pump A\nTank * Pump A", ["Fan Pump A", "Pump A Tank"]),
        ("A OR B", ["A", "B"]),
    ],
)
def test_gates_are_read_without_a_warning(load, text, expected):
    system = load(text, strict=True)
    assert sets_as_text(system, minimal_sets(system)) == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("TOP = OR(A, G)\nG = 2oo4(A, B, C)", 2, "3 inputs"),
        ("TOP = atleast(4, A, B, C)", 1, "3 inputs"),
        ("TOP = atleast(A, B, C)", 1, "write atleast"),
        ("TOP = OR(A, NOT(B))", 1, "non-coherent"),
        ("TOP,OR,A,G\nG,XOR,B,C", 2, "non-coherent"),
        ("TOP = OR(A, B", 1, "never closed"),
        ("TOP = OR(A,, B)", 1, "expected a name"),
        ("TOP = OR(A, G)\nG = INHIBIT(B, C)", 2, "INHIBIT"),
        ("TOP,OR,A,G\nG,PAND,B,C\nH,OR,D,E", 2, "expected a gate"),
        ("TOP,OR,A,G\nG,PAND,B,C", 2, "expected a gate"),
        ("T1,OR,A,B\nT2,AND,A,C", 1, "--top"),
        ("TOP,OR,A,G\nG,AND,B,C\nG,OR,D,E", 3, "defined twice"),
        ("TOP = OR(A, G)\nG = AND(B, H)\nH = OR(G, C)", None, "cycle"),
    ],
)
def test_bad_gates_are_refused(load, text, line, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        load(text)
    assert raised.value.line == line


def test_top_chooses_a_gate(load):
    assert load("T1,OR,A,B\nT2,AND,A,C", top="T2").names == ("A", "C")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("TOP = kofn(2, 3, A, B, C)", "a count"),
        ("TOP, OR, A, G1, 0\nG1, AND, B, C, D", "padding"),
        ("TOP = OR(A, g1, G2)\nG1 = AND(B, C)\nG2 = AND(G1, D)", "not defined"),
        ("TOP = OR(A, G1, G2)\nG1 = AND(B, C)", "not defined"),
    ],
)
def test_an_event_that_looks_like_none_gets_a_warning(load, text, cause):
    assert any(cause in warning for warning in load(text).warnings)
    assert load(text, names="words").warnings == ()


def test_a_vote_may_have_its_k_of_n_in_a_cell_of_its_own(load):
    assert len(minimal_sets(load("TOP, VOTE, 2/3, A, B, C"))) == 3


def test_a_misspelt_gate_does_not_turn_the_gates_into_labels(load):
    with pytest.raises(sv.InputError, match="which gate is the top"):
        load("TOP = AND(A, Gl)\nG1 = AND(C, D)")
