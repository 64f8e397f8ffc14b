"""The fuzzer says "wrong" only with evidence, and then shows all of it."""

import sys

import planted
import pytest

import sdpverify as sv
from sdpverify.errors import BadOutput
from sdpverify.formats.outputs import number_from_output, sets_from_output
from sdpverify.fuzz.cases import Case
from sdpverify.fuzz.contract import Contract
from sdpverify.fuzz.verdicts import failure_in
from sdpverify.targets.programs import join_line

with open(planted.__file__) as source:
    RIGHT = source.read().partition("def right_probability")[0]
ONE_JOB = {"campaign": sv.Campaign(jobs=1), "examples": 2, "shapes": ["small"]}


def function(write, body):
    return f"{write('target.py', RIGHT + body)}:terms"


def program(write, code, **options):
    return sv.Command(join_line([sys.executable, "-S", str(write("main.py", code))]), **options)


@pytest.mark.parametrize(
    ("output", "kind"),
    [
        ("1 2\n1 3 -2", None),
        (["1 2", "1 3 ~2"], None),
        ("p1*(p2 + q2*p3)", None),
        ("R = p1*(1 - (1-p2)*(1-p3))", None),
        ("1*(2 + ~2*3)", None),
        (["p1*p2", "p1*p3*(1-p2)"], None),
        ("p1*p2 + p1*p3 - p1*p2*p3", None),
        ("1 2\n1 3", "overlap"),
        ("1 2\n1 3 ~(1 2)", "malformed"),
        ("1 2\n1 3 ~2 ~9", "malformed"),
        ("", "missing"),
        ("p1*(p2 + p3)", "formula"),
        ("p1*p2 + p1*p3 - 2*p1*p2*p3", "formula"),
        ("1 2\nstill solving\n1 3 -2", BadOutput),
        ("usage: sdp FILE", BadOutput),
        ("2*p^2 - p^3", BadOutput),
        ([1, 2], BadOutput),
    ],
)
def test_text_is_read_as_terms_or_as_a_formula(output, kind):
    case = Case([[1, 2], [1, 3]])
    if kind is BadOutput:
        with pytest.raises(BadOutput):
            failure_in(output, case, Contract())
    else:
        assert getattr(failure_in(output, case, Contract()), "kind", None) == kind


def test_a_function_may_return_a_factored_formula(write):
    body = """
def terms(sets):
    if not sets or [] in sets:
        return str(int(bool(sets)))
    i = sets[0][0]
    up, down = [[m for m in s if m != i] for s in sets], [s for s in sets if i not in s]
    return f"p{i}*({terms(up)}) + (1 - p{i})*({terms(down)})"
"""
    options = ONE_JOB | {"shapes": ["small", "sparse-labels", "single-set", "singletons"]}
    assert sv.fuzz_target(function(write, body), **options).verdict == "correct"
    slip = function(write, body.replace("(1 - p{i})", "1"))
    assert "coefficient of" in sv.fuzz_target(slip, **options).failure.message


@pytest.mark.parametrize("text", ["0.25\n", "R = 0.25", "ans =\n\n  2.5e-01", "[1] 0.25", "2.5D-1"])
def test_numbers_as_programs_print_them(text):
    assert number_from_output(text) == 0.25


@pytest.mark.parametrize("text", ["1 4\n2 5\n", "[[1, 4], [2, 5]]", "{1,4} {2,5}", "1,4;2,5"])
def test_sets_as_programs_print_them(text):
    assert sets_from_output(text, 5) == [[1, 4], [2, 5]]


@pytest.mark.parametrize("output", ["Path 1: 1 4", "1 0 1\n0 1 0", "1.5", [1, 2], [["1"]]])
def test_sets_that_cannot_be_read(output):
    with pytest.raises(BadOutput):
        sets_from_output(output, 3)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return {1: 2}", "cannot be read.*\n  on sets="),
        ("import no_such_library", "No module named"),
    ],
)
def test_what_cannot_be_read_or_run_is_bad_input(write, body, cause):
    with pytest.raises(sv.InputError, match=cause):
        sv.fuzz_target(function(write, f"def terms(sets): {body}"), **ONE_JOB)


def test_a_program_without_its_module_is_bad_input(write):
    with pytest.raises(sv.InputError, match="No module named"):
        sv.fuzz_target(program(write, "import no_such_library"), **ONE_JOB)


def test_a_crash_shows_all_of_standard_error(write):
    says = "import sys; print('first', 'second', sep='\\n', file=sys.stderr); 1 / 0"
    for target in (program(write, says), function(write, f"def terms(sets): {says}")):
        errors = sv.fuzz_target(target, **ONE_JOB).failure.errors
        assert errors.startswith("first\nsecond\nTraceback") and errors.endswith("by zero")


def test_the_first_call_gets_time_to_warm_up(write):
    body = """
pauses = [2]
def terms(sets):
    time.sleep(pauses.pop() if pauses else 0)
    return right(sets)
"""
    report = sv.fuzz_target(function(write, body), call_time=1, **ONE_JOB)
    assert report.verdict == "correct" and "failed" not in report.tried["small"]


@pytest.mark.slow
def test_a_time_out_on_a_large_system_only_lowers_the_size(write, monkeypatch):
    monkeypatch.setattr("sdpverify.fuzz.request.warm_up_for", lambda limits: 1)
    body = "def terms(sets):\n    time.sleep(60 * (len(sets) > 9))\n    return right(sets)"
    options = ONE_JOB | {"shapes": ["single-set", "tangled"], "examples": 5}
    report = sv.fuzz_target(function(write, body), call_time=0.5, **options)
    assert report.verdict == "correct" and "went on with at most 9 sets" in report.note
    assert report.tried["tangled"]["failed"] == 1 < report.tried["tangled"]["systems"]


PERSISTENT = (
    RIGHT
    + """
with open(__file__ + ".starts", "a") as log:
    log.write("x")
sets = []
for line in sys.stdin:
    if line.strip() != "end":
        sets.append(list(map(int, line.split())))
        continue
    if len(sets) == 2:
        print("not applicable: two sets")
    else:
        for term in right(sets):
            print(*term)
    print("end", flush=True)
    sets = []
"""
)


def test_a_persistent_program_is_started_once_and_may_decline(write, tmp_path):
    options = ONE_JOB | {"shapes": ["disjoint-paths"], "examples": 8}
    report = sv.fuzz_target(program(write, PERSISTENT, persistent=True), **options)
    tally = report.tried["disjoint-paths"]
    assert report.verdict == "correct" and tally["calls"] > 9 and tally["not applicable"]
    assert (tmp_path / "main.py.starts").read_text() == "x"
    broken = program(write, PERSISTENT.replace("in right(sets)", "in sets"), persistent=True)
    assert sv.verify("bridge", broken).verdict == "wrong"
    with pytest.raises(sv.InputError, match="close each answer"):
        sv.fuzz_target(program(write, "print(1)", persistent=True), **ONE_JOB)
