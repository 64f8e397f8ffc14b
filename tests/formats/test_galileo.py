"""Static fault trees in the Galileo format."""

import math
from fractions import Fraction

import pytest
from support import sets_as_text

import sdpverify as sv
from sdpverify.model.minimal_sets import minimal_sets

TREE = """/* A voter,
and three sensors. */ toplevel "No signal";
"No signal" or V S;  // The top.
S {} "A" "B" "C";
V prob=0.001 dorm=0; A prob = 0.1; B lambda=1 repair=9; C prob=2e-1 cov=0 repl=1;
"""


@pytest.mark.parametrize("name", ["x.dft", "x.txt", "x.cuts"])
@pytest.mark.parametrize("vote", ["2of3", "vot2"])
def test_a_static_tree(write, name, vote):
    system = sv.load_system(write(name, TREE.format(vote)))
    assert sorted(sets_as_text(system, minimal_sets(system))) == ["A B", "A C", "B C", "V"]
    assert [system.failure[x] for x in "ABC"] == [Fraction(n, 10) for n in (1, 1, 2)]
    assert system.sense == "cuts" and not system.warnings


def test_a_rate_needs_a_mission_time(write):
    file = write("x.dft", "toplevel A;\nA lambda=0.001;")
    assert sv.load_system(file).unevaluated == ("A",)
    system = sv.load_system(file, sv.ReadOptions(mission_time=500))
    assert system.failure["A"] == pytest.approx(1 - math.exp(-0.5), rel=1e-14)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        *((f"G {gate} A A;", f"{gate} is a dynamic") for gate in ("pand", "wsp", "fdep", "seq")),
        ("G xor A A;", "no gate that is supported"),
        ("G 2of3 A A;", "no gate that is supported"),
        ("G and A Z;", "'Z' is not defined"),
        ("A prob=0.2;", "defined twice"),
        ("G prob=0.1 repl=2;", "repl=2 is not supported"),
        ("G prob=0.1 lambda=2;", "lambda=2 is not supported"),
        ("G prob=1.5;", "between 0 and 1"),
        ("G prob=0.1 H prob=0.2;", "expected attributes"),
        ("G prob=0.1", "semicolon"),
    ],
)
def test_errors(write, statement, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        sv.load_system(write("x.dft", f"toplevel T;\nA prob=0.1; T or A G;\n{statement}"))
    assert raised.value.line == 3
