"""What stands around a table or a formula is used or warned of: headings, comments and columns."""

from fractions import Fraction

import openpyxl
import pytest
from openpyxl.styles import Font

import sdpverify as sv
from sdpverify.audit.stages import audits
from sdpverify.formats.formulas.table_or_formula import parse_printed

EITHER = "p1 + p2 - p1*p2"
SYSTEMS = {
    "12": sv.from_sets([["1"], ["2"]]),
    "123": sv.from_sets([["1", "2"], ["1", "3"]]),
    "abc": sv.from_sets([["a", "b"], ["a", "c"]]),
    "vote": sv.from_sets([["a", "b"], ["a", "c"], ["b", "c"]]),
    "dotted": sv.from_sets([["1.1"], ["1.2"], ["3"]]),
    "x": sv.from_sets([["x1", "x2"], ["x1", "x3"]]),
}


def audited(name, text):
    system = SYSTEMS[name]
    working = [Fraction(9, 10)] * len(system.names)
    *_, audit = audits(sv.Audit(system), parse_printed(text, system), working)
    return audit


@pytest.mark.parametrize(
    ("system", "text", "verdict"),
    [
        ("abc", "a,b,c,System\n0,1,1,0\n1,0,1,1\n1,1,0,1\n1,1,1,1", "correct"),
        ("abc", "a,b,c,System\n1,0,1,0\n1,1,0,1\n1,1,1,1", "wrong"),
        ("123", "Link 2,Link 1,Link 3\n1,1,-\n0,1,1", "correct"),
        ("123", "x2,x1,x3\n1,1,-\n1,0,1", "wrong"),
        ("abc", "b\tc\ta\n1\t\t1\n0\t1\t1", "correct"),
        ("vote", "a\tb\tc\n1\t\t1\n1\t1\t0\n0\t1\t1", "correct"),
        ("abc", "Term,a,b,c\nT1,1,1,-\nT2,1,0,1", "correct"),
        ("abc", "'ab'\n'a~bc'", "correct"),
        ("abc", "Term,Expression\n1,ab\n2,ab'c", "correct"),
        ("vote", "Path,Term\nP1,ab\nP2,ab'c\nP3,a'bc", "correct"),
        ("vote", "(a) ab\n(b) ab'c\n(c) a'bc", "correct"),
        ("abc", "$i$ & $D_i$ \\\\\n1 & $ab$ \\\\\n2 & $a\\bar{b}c$ \\\\", "correct"),
        ("abc", "\\begin{equation}\nS = ab + a\n\\bar{b} c\n\\end{equation}", "correct"),
        ("x", "$x_1x_2 + x_1x'_2x_3$", "correct"),
        ("x", "$x_1x_2 + x_1x_2^cx_3$", "correct"),
        ("12", f"Unreliability of the parallel system:\n{EITHER}", "wrong"),
        ("12", "The probability that the system fails is\nq1 q2", "correct"),
        ("12", "Reliability of the non-repairable system:\nq1 q2", "wrong"),
        ("12", f"Reliability of the fail-safe system:\n{EITHER}", "correct"),
        ("12", f"% p_i = probability of failure-free operation\nR = {EITHER}", "correct"),
        ("12", f"% q_i: probability that network element i is down\nR = {EITHER}", "correct"),
        ("abc", "# q = unreliability\n# failure probability 0.1\nab\nab'c", "correct"),
        ("abc", "\\begin{enumerate}\\item $ab$ \\item $a\\bar{b}c$\\end{enumerate}", "correct"),
        ("vote", "% \\begin{equation}\n$ab + a\\bar{b}$\n$c + \\bar{a}bc$", "wrong"),
        ("vote", "(a) b\n(b) a' c\n(c) a b'", "correct"),
        ("abc", "a b  0.81\na c ~b  0.081", "correct"),
        ("vote", "S = ab + ab'c\na'bc", "correct"),
        ("123", "1 2 + 1 3 -2", "correct"),
        ("dotted", "1.1 + 1.2 ~1.1 + 3 ~1.1 ~1.2", "correct"),
        ("abc", "# ~x stands for the failure probability of x\nab\nab'c", "correct"),
        ("12", f"# p, q: reliability and unreliability\nR = {EITHER} ≈ 0.99", "correct"),
        ("12", f"# They work with probability p and fail otherwise\nR = {EITHER}", "correct"),
        ("12", "PFD = q1 q2", "correct"),
        ("12", "R' = q1 q2", "correct"),
        ("12", f"% Reliability and unreliability\n{EITHER}", "correct"),
        ("12", f"% p = success and q = failure\nR = {EITHER};\ndisp(R)", "correct"),
        ("12", "q1 = expcdf(t, m1)\nR = 1 - q1*q2, where q_i = 1 - p_i, i = 1, 2", "correct"),
    ],
)
def test_it_is_used(system, text, verdict):
    audit = audited(system, text)
    assert audit.verdict == verdict
    assert verdict == "wrong" or audit.warnings == ()


@pytest.mark.parametrize(
    ("system", "text", "cause"),
    [
        ("abc", "# columns: c a b\n1 1 -\n1 0 1", "was not used"),
        ("abc", "Pump,Valve,Spare\n1,1,-\n1,0,1", "was not used"),
        ("abc", "a,b,c,Weight\n1,1,-,2\n1,0,1,1", "'Weight' was left out"),
        ("abc", "a,b,c\nX,X,\nX,0,X", "X was read as 'absent'"),
        ("abc", "Up\tDown\na b\t-\na c\tb", "all were read as true"),
        ("vote", "Abraham,KDH\nab,ab\nab'c,ab'c\na'bc,a'bc", "different headings"),
        ("vote", "S = ab + ab'\nc + a'bc", "a new term was taken to start here"),
        ("abc", "S = ab ∪ ac\nSDP = ab + ab'c", "different left sides"),
        ("abc", "S = ab + ac\n = ab + ab'c", "read as addition"),
        ("123", "1-2\n1-3-~2", "a minus was read as 'not'"),
        ("abc", "Table 3. Terms for the unreliability of the plant at night\nab\nab'c", "heads"),
        ("12", "def unreliability(p1, p2):\n    return p1 + p2 - p1*p2", "heads a formula"),
        ("12", f"% p1, p2: failure probabilities\nR = {EITHER}", "probability of failing"),
        ("12", f"R = {EITHER}, where p_i is the chance that i does not work", "of failing"),
        ("12", f"R = {EITHER}, where p_i(t) is the failure probability", "of failing"),
        ("12", f"Here p and q are the chances of failure and success.\nR = {EITHER}", "of failing"),
        ("12", f"y = {EITHER}\nprint('Unreliability:', y)", "heads a formula"),
        ("12", f"p1 = 1 - exp(t*(-l))\nR = {EITHER}", "was not used"),
        ("abc", "a,b,c,System\n1,1,-,1\n1,0,1,1\n1,1,1,0", "that another gives 1"),
        ("abc", "a,b,c,System,Result\n1,1,-,1,1\n1,0,1,1,1\n0,1,1,1,0", "'Result' was left out"),
        ("abc", "Term,Number of times\nab,2\nab'c,1", "was left out"),
        ("12", f"p1 = wblcdf(t, a, b)\nR = {EITHER}", "was not used"),
        ("12", f"p1 = exp(l1*t)\nR = {EITHER}", "was not used"),
        ("12", f"Q = {EITHER}\nR = Q", "equal to the unreliability"),
        ("12", "def f(p1, p2):\n    return p1 + p2\n    - p1*p2", "a program would not"),
        ("12", f"R = {EITHER} = 0.98", "could not be confirmed"),
        ("12", f"R = {EITHER}\nI_B1 = 1 - p2", "the last line"),
        ("12", f"p2 = p1\nR = {EITHER}", "was replaced"),
    ],
)
def test_it_is_warned_of(system, text, cause):
    assert any(cause in warning for warning in audited(system, text).warnings)


def test_a_matrix_with_coefficients_is_refused():
    with pytest.raises(sv.InputError, match="coefficients"):
        audited("abc", "a,b,c,Coefficient\n1,1,-,1\n1,-,1,1\n1,1,1,-1")


@pytest.mark.parametrize(
    ("text", "strike", "cause"), [("a ~b c", True, "struck through"), ("a ~b\nc", False, "lines")]
)
def test_what_a_cell_shows_beside_its_text_is_warned_of(tmp_path, text, strike, cause):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "a b", text
    book.active["A2"].font = Font(strike=strike)
    book.save(tmp_path / "terms.xlsx")
    (warning,) = sv.read_table(tmp_path / "terms.xlsx", SYSTEMS["abc"]).warnings
    assert "A2" in warning and cause in warning
