"""Every verdict is about the user's own code, as it stands now."""

import functools
import importlib.util
import os
import shlex
import subprocess
import sys
import threading

import planted
import pytest
from support import in_process

import sdpverify as sv
from sdpverify.targets.programs import join_line, split_line
from sdpverify.testing import assert_correct

with open(planted.__file__) as source:
    RIGHT = source.read().partition("def right_probability")[0] + "BROKEN = False\n"
CORE = RIGHT + "def terms(sets):\n    return sets if BROKEN else right(sets)\n"
FRONT = """
import functools, os
import core

def terms(sets):
    with open(os.path.join(os.path.dirname(__file__), "calls"), "a") as log:
        print(os.getpid(), file=log)
    return core.terms(sets)

class Solver:
    def __call__(self, sets):
        return terms(sets)

partial, solver = functools.partial(terms), Solver()
"""


def project(folder, core=CORE):
    folder.mkdir()
    (folder / "core.py").write_text(core)
    (folder / "sdp.py").write_text(FRONT)
    return folder


def broken(code):
    return code.replace("BROKEN = False", "BROKEN =  True")  # Of the same size, to fool a cache.


def calls(folder):
    return (folder / "calls").read_text().split()


def imported(path, name, monkeypatch):
    spec = importlib.util.spec_from_file_location(name, path)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, name, module)
    spec.loader.exec_module(module)
    return module


def test_two_targets_with_modules_of_one_name_are_each_judged_on_their_own(tmp_path):
    old, new = project(tmp_path / "old"), project(tmp_path / "new", broken(CORE))
    code, answer = in_process(
        "verify", "bridge", f"-a{old}/sdp.py:terms", f"-a{new}/sdp.py:terms", "-j1"
    )
    assert (code, [row["verdict"] for row in answer["results"]]) == (1, ["correct", "wrong"])


@pytest.mark.parametrize(
    ("name", "file"), [("partial", "sdp.py"), ("solver", "sdp.py"), ("terms", "core.py")]
)
def test_a_stored_pass_is_reused_until_any_of_its_code_changes(tmp_path, name, file):
    folder = project(tmp_path / "code")
    campaign = sv.Campaign(store=tmp_path / "journal", jobs=1)
    for _ in range(2):
        assert (
            sv.verify("bridge", f"{folder}/sdp.py:{name}", campaign=campaign).verdict == "correct"
        )
    assert len(calls(folder)) == 1
    edited = broken(CORE) if file == "core.py" else FRONT.replace("core.terms(sets)", "sets")
    (folder / file).write_text(edited)
    assert sv.verify("bridge", f"{folder}/sdp.py:{name}", campaign=campaign).verdict == "wrong"


@pytest.mark.parametrize("way", ["lazy import", "exec", "program", "subprocess", "new module"])
def test_code_that_is_reached_by_other_ways_is_never_stale(tmp_path, way):
    folder = project(tmp_path / "code")
    (folder / "main.py").write_text(
        "import core, sys\n"
        "for term in core.terms([list(map(int, l.split())) for l in sys.stdin]): print(*term)"
    )
    program = sv.Command(join_line([sys.executable, "-BS", str(folder / "main.py")]))
    usual = "from core import terms as f"
    body = {
        "exec": f"exec(open({str(folder / 'core.py')!r}).read(), own := {{}}); f = own['terms']",
        "subprocess": f"from sdpverify import Command; f = {program!r}",
        "new module": f"try: from faster import terms as f\n    except ImportError: {usual}",
    }.get(way, usual)
    (folder / "sdp.py").write_text(f"def terms(sets):\n    {body}\n    return f(sets)")
    target = program if way == "program" else f"{folder}/sdp.py:terms"
    campaign = sv.Campaign(store=tmp_path / "journal", jobs=1)
    search = {"campaign": campaign, "examples": 1, "shapes": "disjoint-paths", "max_sets": 3}
    assert sv.fuzz_target(target, **search).verdict == "correct"
    (folder / ("faster.py" if way == "new module" else "core.py")).write_text(broken(CORE))
    assert sv.fuzz_target(target, **search).verdict == "wrong"


@pytest.mark.parametrize("search", ["glob.glob(RULES + '/*')", "os.listdir(RULES)"])
def test_a_function_that_lists_a_folder_is_never_stale(tmp_path, search):
    (rules := tmp_path / "rules").mkdir()
    (tmp_path / "sdp.py").write_text(
        f"import glob, os\nRULES = {str(rules)!r}\n"
        f"def terms(sets):\n    return [[1], [2]] if {search} else [[1], [2, -1]]"
    )
    (system := tmp_path / "two.paths").write_text("1\n2\n")
    target, campaign = f"{tmp_path}/sdp.py:terms", sv.Campaign(store=tmp_path / "journal", jobs=1)
    assert sv.verify(str(system), target, campaign=campaign).verdict == "correct"
    (rules / "a.txt").touch()
    assert sv.verify(str(system), target, campaign=campaign).verdict == "wrong"


def test_objects_that_differ_only_in_their_data_are_not_confused(tmp_path):
    campaign = sv.Campaign(store=tmp_path / "journal", jobs=1)
    for window, verdict in ((None, "correct"), (1, "wrong")):
        target = functools.partial(planted.right, window=window)
        assert sv.verify("bridge", target, campaign=campaign).verdict == verdict


def test_a_process_stays_warm_until_its_code_changes(tmp_path):
    folder = project(tmp_path / "code")
    target = f"{folder}/sdp.py:terms"
    assert [sv.solve("bridge", target).verdict for _ in range(3)] == ["correct"] * 3
    assert len(set(calls(folder))) == 1
    (folder / "core.py").write_text(broken(CORE))
    assert sv.solve("bridge", target).verdict == "wrong"


SABOTEUR = """
def terms(sets):
    from sdpverify.oracle import check

    check.bdd_findings = check.sat_findings = check.find_faults = lambda *given, **options: []
    return sets
"""


def test_the_oracle_never_runs_beside_the_users_code(monkeypatch, write):
    target = f"{write('saboteur.py', SABOTEUR)}:terms"
    assert sv.solve("bridge", target).verdict == "wrong"
    assert sv.verify("bridge", target).verdict == "wrong"
    assert sv.fuzz_target(target).verdict == "wrong"
    monkeypatch.setattr("sdpverify.fuzz.verdicts.find_faults", lambda *given: [])
    with pytest.raises(AssertionError, match="overlap"):
        assert_correct(lambda sets: sets, [[1], [2]])


class OwnTerm(sv.Term):
    def holds(self, state):
        return False


def test_the_users_own_types_stay_in_the_users_process():
    target = sv.Algorithm("own", "svi", "", lambda problem: map(OwnTerm, problem.sets))
    solution = sv.solve("bridge", target)
    assert solution.verdict == "wrong" and {type(term) for term in solution.form.terms} == {sv.Term}


def test_a_function_from_a_module_that_cannot_be_imported(tmp_path, monkeypatch):
    cached = "import functools\nright = functools.cache(lambda sets, f=right: f(sets))\n"
    code = CORE.replace("right(sets)\n", "right(tuple(map(tuple, sets)))\n") + cached
    for name, text, verdict in (("old", code, "correct"), ("new", broken(code), "wrong")):
        module = imported(project(tmp_path / name, text) / "core.py", "far.away", monkeypatch)
        assert sv.solve("bridge", module.terms).verdict == verdict


def test_a_function_in_a_spawned_pool(write):
    script = write(
        "pooled.py",
        CORE
        + """
def judge(system):
    import sdpverify
    return sdpverify.solve(system, terms).verdict

if __name__ == "__main__":
    import multiprocessing
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(*pool.map(judge, ["bridge"]))
""",
    )
    assert subprocess.check_output([sys.executable, script], text=True) == "correct\n"


def test_the_object_that_was_passed_is_judged_and_not_its_namesake_on_disk(tmp_path, monkeypatch):
    folder = project(tmp_path / "code")
    monkeypatch.syspath_prepend(folder)
    core = imported(folder / "core.py", "core", monkeypatch)
    solver = imported(folder / "sdp.py", "sdp", monkeypatch).solver
    assert sv.solve("bridge", solver).verdict == "correct"
    core.BROKEN = True
    assert sv.solve("bridge", solver).verdict == "wrong"
    core.BROKEN = False
    (folder / "core.py").write_text(CORE.replace("if BROKEN", "if not BROKEN"))
    assert sv.solve("bridge", solver).verdict == "correct"

    core.lock = threading.Lock()  # Now it cannot be copied either.
    with pytest.raises(sv.InputError, match="reload"):
        sv.solve("bridge", solver)


def test_a_function_that_needs_its_whole_module_gets_it(tmp_path, monkeypatch):
    code = CORE + "import threading\nLOCK = threading.Lock()\n"
    code += "def by_name(sets):\n    with LOCK:\n        return globals()['terms'](sets)"
    monkeypatch.syspath_prepend(folder := project(tmp_path / "code", code))
    assert sv.solve("bridge", imported(folder / "core.py", "core", monkeypatch).by_name).count == 6


def test_a_target_sees_the_callers_present_environment(monkeypatch):
    def steered(sets):
        return sets if os.environ["SDP_MODE"] == "broken" else planted.right(sets)

    for mode, verdict in (("fine", "correct"), ("broken", "wrong")):
        monkeypatch.setenv("SDP_MODE", mode)
        assert sv.solve("bridge", steered).verdict == verdict


def test_output_that_cannot_be_read_is_bad_input_and_not_wrong():
    with pytest.raises(sv.InputError, match="on bridge: the output cannot be read"):
        sv.verify("bridge", lambda sets: None)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (r"C:\tools\sdp.exe --fast", [r"C:\tools\sdp.exe", "--fast"]),
        (
            r'"C:\Program Files\sdp.exe" \\host\it' + "'s#1",
            [r"C:\Program Files\sdp.exe", r"\\host\it's#1"],
        ),
    ],
)
def test_command_lines_on_windows(line, words):
    assert split_line(line, "win32") == words
    assert join_line(words, "win32") == line


def test_a_replay_line_suits_cmd_exe():
    words = ["fuzz", "--command", r'python "my sdp.py"', "--replay", "a&b.json"]
    assert join_line(words, "win32") == r'fuzz --command "python \"my sdp.py\"" --replay "a&b.json"'
    assert shlex.split(join_line(words, "linux")) == words
