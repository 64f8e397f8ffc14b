"""The views that a notebook shows."""

import itertools
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import sdpverify as sv
from sdpverify.reports.notebook import html

MARKED_UP = '<script>alert("x")</script> & <b>'


def parsed(fragment):
    return ElementTree.fromstring(fragment.replace("&or;", "∨").replace("&middot;", "·"))


def words(fragment):
    return " ".join("".join(parsed(fragment).itertext()).split())


def terms_in(fragment):
    """The terms, with ``~(...)`` for each bar that is drawn."""

    def text(element):
        inner = (element.text or "") + "".join(text(e) + (e.tail or "") for e in element)
        return f"~({inner})" if "border-top" in element.get("style", "") else inner

    return [text(item) for item in parsed(fragment).iter("li")]


def solution_of(system, form, **changes):
    right = sv.Solution(system, "mine", "svi", 2, "correct", form, (), Fraction(99, 100), None, 0)
    return replace(right, **changes)


def run_of(system, *results):
    return sv.Verification(results, (), (), {system.name: system})


def test_a_network_is_drawn_with_its_terminals_and_arrows():
    edges = [("s", "a", "x"), ("a", "t", "y", True), ("s", "t", "z")]
    view = parsed(sv.from_edges(edges, ["s", "t"])._repr_html_())
    assert sorted(text.text for text in view.iter("text")) == list("astxyz")
    assert [circle.get("stroke-width") for circle in view.iter("circle")] == ["4.5", "1.5", "4.5"]
    assert [path.get("class") for path in view.iter("path")] == [None, None, "arrow", None]


def test_other_systems_show_their_sets_or_gates_and_their_warnings():
    cuts = replace(sv.from_sets(["ab", "c"], "cuts"), warnings=("a warning",))
    assert words(cuts._repr_html_()).endswith("'has failed'. Warning: a warning a b c")
    tree = sv.from_gates({"top": ("or", ["x", "g"]), "g": (2, ["a", "b", "c"])}, "top")
    assert {"x", "a", "2/3"} < {text.text for text in parsed(tree._repr_html_()).iter("text")}


def test_forms_tables_and_solutions_have_overbars():
    system = sv.from_sets(["ab", "cd"])
    table = sv.parse_table("a ~b ~c\nc ~(a b)\nd (a | ~(b c))", system)
    for shown in (table, table.form, solution_of(system, table.form)):
        assert terms_in(shown._repr_html_()) == ["a ~(b) ~(c)", "c ~(a b)", "d (~(b c) ∨ a)"]


def test_names_with_spaces_and_the_empty_product_stay_distinct():
    form = sv.Form("svi", ("1", "pump a"), [sv.Term(0b11), sv.Term()])
    assert terms_in(form._repr_html_()) == ["1 · pump a", "⊤"]


def test_a_solution_shows_its_verdict_with_or_without_a_form():
    system, fault = sv.from_sets(["a", "b"]), sv.Fault("overlap", (1, 2), ("a", "b"), "both hold")
    form = sv.parse_table("a + b", system).form
    wrong = words(solution_of(system, form, verdict="wrong", faults=(fault,))._repr_html_())
    assert "mine on system: wrong" in wrong and "both hold (working: a b)" in wrong
    assumed = words(solution_of(system, form, notices=("p is 0.9",))._repr_html_())
    assert "Reliability 0.99, unreliability 0.01 p is 0.9" in assumed
    cut = solution_of(system, None, verdict="undecided", kind=None, reliability=None, note="late")
    assert re.search("undecided.*late", words(cut._repr_html_()))


def test_a_verification_shows_its_table_and_a_problem_that_lies_past_the_cut():
    rows = [sv.Result("system", f"good-{i}", "svi", 2, "correct", 2, 2) for i in range(500)]
    fault = sv.Fault("overlap", (1, 2), ("a", "b"), "both hold")
    bad = sv.Result("system", "bad", "svi", 2, "wrong", faults=(fault,))
    view = html(run_of(sv.from_sets(["a", "b"]), *rows, bad))
    problems, results = parsed(view).iter("tbody")
    assert problems[0][0].text == "bad on system" and len(results) == 60
    assert {"good-0", "correct", "minimal"} <= {cell.text for cell in results[0]}
    assert words(view).startswith("verify: wrong") and words(view).endswith("and 441 more")


def test_users_text_stays_text():
    sets = replace(sv.from_sets([[MARKED_UP]], name=MARKED_UP), warnings=(MARKED_UP,))
    form = sv.Form("svi", sets.names, [sv.Term(false=1)])
    for shown in (
        sets,
        sv.from_edges([(MARKED_UP[:20], "t", MARKED_UP[:20])], "all", name=MARKED_UP),
        sv.from_gates({"top": ("or", [MARKED_UP])}, "top"),
        form,
        sv.Table(form, (), MARKED_UP),
        solution_of(sets, form, algorithm=MARKED_UP, note=MARKED_UP),
        run_of(sets, sv.Result(MARKED_UP, MARKED_UP, None, None, "undecided", note=MARKED_UP)),
    ):
        view = html(shown)
        assert MARKED_UP in words(view)
        assert not {"script", "b", "style"} & {element.tag for element in parsed(view).iter()}


NAMES = tuple(f"x{i}" for i in range(5000))


@pytest.mark.parametrize(
    ("build", "suffix"),
    [
        (lambda: sv.from_sets(itertools.combinations(range(50), 2)), "and 1,165 more"),
        (lambda: sv.from_sets([NAMES]), "x4999"),
        (lambda: sv.from_edges(itertools.combinations(range(50), 2), "all"), "and 1,165 more"),
        (lambda: sv.from_edges(itertools.pairwise(range(461)), "all"), "and 400 more"),
        (lambda: sv.Form("svi", NAMES, [sv.Term(1, 2)] * 10**6), "and 999,940 more"),
        (lambda: sv.Form("svi", NAMES, [sv.Term(false=2**5000 - 1)]), "5,000 names)"),
        (lambda: sv.Form("svi", ("x" * 10**6 + "7",), [sv.Term(1)]), "x7"),
    ],
)
def test_a_large_object_has_a_small_view(build, suffix):
    view = build()._repr_html_()
    assert len(view) < 20_000 and words(view).endswith(suffix)


def test_the_plain_text_beside_a_view_is_bounded_too():
    small, large = (sv.Form("svi", ("a",), [sv.Term(1)] * count) for count in (2, 5000))
    assert small._repr_mimebundle_(include=None) == {"text/plain": repr(small)}
    assert len(large._repr_mimebundle_()["text/plain"]) < 6000


def test_the_model_loads_no_report_until_a_notebook_asks():
    code = "import sys, sdpverify as sv; sv.from_sets(['a']); sv.Form; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "sdpverify.model.display" in done.stdout and "sdpverify.reports" not in done.stdout
