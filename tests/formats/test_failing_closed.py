"""What a reader does not understand is refused or warned of, and never dropped or cut up."""

import pytest

import sdpverify as sv
from sdpverify.model.minimal_sets import minimal_sets

PLANT = "Pump A, Pump B\nValve A, Valve B\nPump A, Valve B"
TWO_PATHS = sv.from_sets([[1, 2], [3]])


def sets_of(system):
    return sorted("|".join(system.names_of(each)) for each in minimal_sets(system))


@pytest.mark.parametrize("name", ["External events", "Fire events", "Data link", "Power failure"])
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_row_of_heading_words_is_a_row(write, name, place):
    rows = PLANT.split("\n")
    rows.insert(place, name)
    system = sv.load_system(write("x.cuts", "\n".join(rows)))
    assert name in sets_of(system) and not system.warnings


@pytest.mark.parametrize("rows", [PLANT, "x1,x2\nx3,x4", "a b\nc d", "P-1*P-2\nV-1*V-2"])
@pytest.mark.parametrize("name", ["Cable cuts", "Report", "Loss of 2 links", "Network failure"])
def test_a_line_that_could_be_a_row_is_kept_or_warned_of(write, rows, name):
    for text in (f"{name}\n{rows}", f"{rows}\n{name}"):
        system = sv.load_system(write("x.cuts", text))
        assert name in system.names or system.warnings, text


@pytest.mark.parametrize("title", ["Minimal cut sets", "Results", "MCS", "System reliability"])
def test_an_unmistakable_heading_needs_no_warning(write, title):
    system = sv.load_system(write("x.cuts", f"{title}\n{PLANT}"))
    assert len(system.names) == 4 and not system.warnings


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("a, b;\nc;", ["a|b", "c"]),
        ("a、b\nc、d", ["a|b", "c|d"]),
        ("V-A TRAIN#1\nV-B TRAIN#2", ["TRAIN#1|V-A", "TRAIN#2|V-B"]),
        ('6" valve, Pump\n8" bypass, Fan', ['6" valve|Pump', '8" bypass|Fan']),
        ("a*b % upper\nc*d // lower route", ["a|b", "c|d"]),
        ("up[0] and (up[1] or up[2])", ["up[0]|up[1]", "up[0]|up[2]"]),
        ("x(1)*x(2) + x(3)", ["x(1)|x(2)", "x(3)"]),
        ("Pump (standby) * Valve + Fan", ["Fan", "Pump (standby)|Valve"]),
        ("s-a*a-t + s-b*b-t", ["a-t|s-a", "b-t|s-b"]),
        ("G = a b\nT = G c", ["a|b|c"]),
        ("series(a, parallel(b, series(c, d)))", ["a|b", "a|c|d"]),
        ("ALL,series,a,P\nP,parallel,b,c", ["a|b", "a|c"]),
        ('"f(x", b\nc, d', ["b|f(x", "c|d"]),
    ],
)
def test_every_character_is_accounted_for(write, text, sets):
    system = sv.load_system(write("x.paths", text))
    assert sets_of(system) == sets and not system.warnings


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("x.paths", "max(min(a,b),c)", "piece of a formula"),
        ("x.paths", "R = 1-(1-a)*(1-b)", "piece of a formula"),
        ("x.paths", "w = And[k1, k2]", "piece of a formula"),
        ("x.paths", "a xor b", "piece of a formula"),
        ("x.paths", "x1+x2-x1*x2", "subtracts"),
        ("x.paths", "ab+cd-abcd", "subtracts"),
        ("x.paths", "P(A)*P(B) + P(C)", "a name or a product"),
        ("x.paths", "Path 1: (s,a), (a,t)", "a link of one set"),
        ("x.paths", "(s,a) (a,t)\n(s,b) (b,t)", "a link of one set"),
        ("x.paths", "a,b,System\n1,1,1\n0,1,1", "truth table"),
        ("x.paths", "0 0 1\n0 1 1\n1 0 1\n1 1 0", "truth table"),
        ("x.paths", "110 1\n011 1", "no incidence matrix"),
        ("x.cuts", "Cut vectors\n(0,1,1)\n(1,0,0)", "may be 0 or 1"),
        ("x.cuts", "series(a, b)", "--as paths"),
        ("x.edges", "(1,2), (2,3)\n(1,3)", "a link, or a node"),
    ],
)
def test_what_cannot_be_read_whole_is_refused(write, name, text, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        sv.load_system(write(name, text))
    assert raised.value.line in (1, 2)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("x.cuts", "Pump, Valve; old\nFan, Motor\nTank, Pipe", "another separator"),
        ("x.cuts", "Schnitt,Ordnung\nNetz,1\nA-1,1\nB-1,1", "every row ends"),
        ("x.cuts", "Gate,Type,Inputs", "no sets under it"),
        ("x.paths", "P1 = a b\nP2 = P1 c", "label here"),
        ("x.edges", "# terminals: s t\ns,north\nnorth.,t\ns,t", "stray mark"),
        ("x.edges", "# terminals: s t\nfrom,to,Live\ns,t,yes\ns,t,no", "could change"),
        ("x.edges", "# terminals: s t\nfrom,to,Status\ns,t,open\ns,t,closed", "could change"),
        ("x.edges", "# terminals: s t\nfrom,to,circuits\ns,t,2", "could change"),
    ],
)
def test_a_doubt_gets_a_warning(write, name, text, cause):
    assert any(cause in warning for warning in sv.load_system(write(name, text)).warnings)


def test_a_semicolon_in_a_remark_splits_nothing(write):
    links = write("x.edges", "From,To,Note\ns,a,new\na,t,leased;old\ns,t,new")
    network = sv.load_system(links, sv.ReadOptions(terminals=["s", "t"]))
    assert network.structure.nodes == ("s", "a", "t")
    values = sv.read_probabilities(write("q.csv", "e1,0.5,x\ne2,0.25,a;b\ne3,0.5,y"), network, "q")
    assert values["e2"] == 0.25


@pytest.mark.parametrize(
    ("text", "verdict", "warns"),
    [
        ("p^{(1)} = p_1 p_2\nR = p^{(1)} + p_3 - p_1 p_2 p_3", "correct", False),
        ("p⁽¹⁾ = p1 p2\nR = p⁽¹⁾ + p3 - p1 p2 p3", "correct", False),
        ("rho = 0.9\nR = rho*(p1*p2 + p3 - p1*p2*p3)", "wrong", False),
        ("w = 1\nw = 0.9\nR = w*(p1*p2 + p3 - p1*p2*p3)", "wrong", True),
        ("A = p1\nA = p1*p2\nR = A + p3 - A*p3", "correct", True),
        ("T = p1*p2\nT = 0.81\nR = T + p3 - T*p3", "correct", False),
        ("T = p1*p2\nT = 0.5\nR = T + p3 - T*p3", "correct", True),
        ("R = 0\nR += p3\nR += (1-p3)*p1*p2", "correct", False),
        ("v 3 0\nv 1 2\nv -3 0\ns SATISFIABLE", "correct", False),
        ("c one cube\nv 3 0", "wrong", False),
    ],
)
def test_definitions_and_the_lines_of_a_solver(write, text, verdict, warns):
    audit = sv.audit_table(TWO_PATHS, write("x.txt", text))
    assert (audit.verdict, bool(audit.warnings)) == (verdict, warns)


def test_the_last_term_of_a_solver_must_end():
    with pytest.raises(sv.InputError, match="does not end in 0"):
        sv.parse_table("v 3 0\nv 1 2", TWO_PATHS)


def test_a_pla_has_no_quoted_input():
    system = sv.from_sets([["Pump A"], ["b"]])
    form = sv.parse_table('"Pump A"\nb ~"Pump A"', system).form
    text = sv.format_table(form, "pla")
    assert ".ilb" not in text and sv.parse_table(text, system).form == form
