import csv
import random
import subprocess
from dataclasses import replace
from functools import cache, reduce
from itertools import permutations
from operator import or_

import pytest
from brute_force import all_terms
from support import ROOT, in_process, needs, random_systems, solved, table_faults, true_states

import sdpverify as sv
from sdpverify import registry
from sdpverify.cli import main
from sdpverify.explanation import shortest_steps
from sdpverify.explanation.stages import explanations
from sdpverify.explanation.steps import NotSetBySet, find_steps
from sdpverify.jobs.limits import Deadline
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.terms import ALWAYS, NEVER, product

MINE = f"{ROOT / 'examples/my_sdp.py'}"


def explained(system, form, seconds=1000):
    *_, found = explanations(system, sv.Explanation("it", "correct", form), Deadline(seconds))
    return found


def states_of(terms, size):
    return reduce(or_, (true_states(term, size) for term in terms), 0)


def regions(sets, size):
    earlier = 0
    for members in sets:
        yield (region := true_states(sv.Term(members), size) & ~earlier)
        earlier |= region


def mask(system, names):
    return sum(1 << system.names.index(name) for name in names)


def small_systems(count, size, sets, seed):
    rng = random.Random(seed)
    for _ in range(count):
        family = [rng.sample(range(size), rng.randint(2, 3)) for _ in range(sets)]
        yield sv.from_sets(family, rng.choice(["paths", "cuts"]))


def test_a_form_goes_set_by_set_exactly_if_some_order_of_the_sets_fits_it():
    rng, answers = random.Random(0), []
    for system in small_systems(25, 6, 5, seed=0):
        size = len(system.names)
        for algorithm in ("kdh", "factoring", "stop", "split-merge", "bdd-paths", "bt03"):
            terms = list(solved(system, algorithm).terms)
            rng.shuffle(terms)
            tables = [true_states(term, size) for term in terms]

            def fits(order, tables=tables, size=size):
                return all(t & r in (0, t) for r in regions(order, size) for t in tables)

            answers.append(any(map(fits, permutations(minimal_sets(system)))))
            try:
                assert fits(find_steps(system, terms)[0].sets) and answers[-1]
            except NotSetBySet:
                assert not answers[-1]
    assert 20 < sum(answers) < len(answers) - 20


@pytest.mark.parametrize("algorithm", ["abraham", "soda"])
def test_steps_have_the_algorithms_order_and_the_remainders_and_states_of_the_definition(algorithm):
    for system in [each for each in random_systems(18) if len(each.names) <= 9]:
        size = len(system.names)
        found = explained(system, solved(system, algorithm, order="random"))
        sets = [mask(system, step.set) for step in found.steps]
        assert sets == sv.Problem(system, registry.load("order", "random")).sets
        for i, (step, region) in enumerate(zip(found.steps, regions(sets, size), strict=True)):
            rests = {earlier & ~sets[i] for earlier in sets[:i]}
            minimal = {r for r in rests if not any(o != r and o & r == o for o in rests)}
            assert sorted(mask(system, names) for names in step.remainders) == sorted(minimal)
            assert states_of(step.terms, size) == states_of(step.shortest, size) == region
        assert not found.regrouped and not table_faults(system, found.best_form.terms)


def fewest_terms(region, size, kind):
    """By exhaustive search, with no code of the product."""

    @cache
    def can(left, count):
        fitting = (t for t in terms if t & left & -left and not t & ~left)
        return not left or (count > 0 and any(can(left ^ t, count - 1) for t in fitting))

    terms = [table for table in all_terms(size, kind) if not table & ~region]
    return next(count for count in range(99) if can(region, count))


@pytest.mark.parametrize("kind", ["svi", "mvi", "gsdp"])
@pytest.mark.parametrize("only_by_minors", [False, True])
def test_the_bounds_on_a_step_enclose_its_exhaustive_minimum(kind, only_by_minors, monkeypatch):
    if only_by_minors:
        monkeypatch.setattr(shortest_steps, "_EASY_SIZES", {"svi": 3, "mvi": 3})
        monkeypatch.setattr(shortest_steps, "_HARD_SIZES", {})
    size, minima = 4 if kind == "gsdp" else 5, set()
    for rests in small_systems(12, size, 4, seed=1):
        # The last step of this system negates the random remainders.
        system = sv.from_sets([*map(rests.names_of, rests.structure.sets), "z"])
        form = replace(solved(system, "abraham", order="given"), kind=kind)
        step, width = explained(system, form).steps[-1], len(rests.names)
        region = true_states(ALWAYS, width) ^ true_states(rests.structure, width)
        minima.add(minimum := fewest_terms(region, width, kind))
        assert step.lower <= minimum <= step.best and (step.proved or only_by_minors)
    assert len(minima) > 1


def test_why_abrahams_algorithm_needs_71_terms():
    code, report = in_process("explain", "abraham", "-a", "abraham", "-a", "balan-traldi")
    one, other = report["explanations"]
    figures = ("count", "set_by_set", "best_for_order", "best_known", "lost_by_negation")
    assert code == 0 and [one[key] for key in figures] == [71, True, 60, 53, 11]
    assert [other[key] for key in figures] == [53, True, 53, 53, 0]
    assert all(step["proved"] for step in one["steps"]) and one["worst_steps"][:3] == [7, 11, 12]
    step = one["steps"][2]
    assert (step["set"], step["remainders"]) == (list("bcjl"), [["k"], list("adh")])
    assert step["terms"][0] == "b c j l ~a ~k" and report["parting"] == {"order": 2, "terms": 2}


def test_a_plug_in_and_its_printed_table_are_explained_alike(write):
    system = sv.on_side("arpanet-modified", "cuts")
    form = sv.solve(system, f"{MINE}:right").form
    report = sv.explain(
        system, f"{MINE}:right", tables=write("t.txt", sv.format_table(form, "prime"))
    )
    one, other = report.explanations
    assert one.steps == other.steps != () and report.parting == (None, None)
    assert len(report.inputs) == 2 and "t.txt" in report.read_as[0]


def test_a_form_that_is_not_set_by_set_says_why_and_what_it_can():
    cyclic, split = sv.explain("disjoint-3x3", ["traldi-cyclic", "factoring"]).explanations
    assert (cyclic.set_by_set, cyclic.steps, cyclic.best_for_order) == (False, (), None)
    assert "no set can come first" in cyclic.reason and cyclic.best_known == cyclic.count
    assert [count for _, count in cyclic.terms_by_set] == [4, 3, 3] and split.count > cyclic.count
    abraham = sv.load_system("abraham")
    found = explained(abraham, form := solved(abraham, "factoring"))
    terms = dict(enumerate(form.terms, 1))
    for pair in found.mergeable:
        one, other = map(terms.pop, pair)
        terms[pair] = sv.Term(one.true & other.true, one.false & other.false)
    assert len(terms) < len(form) and not table_faults(abraham, terms.values())


def test_constants_and_terms_that_never_hold():
    for sets, count in (([], 0), ([[]], 1)):
        (found,) = sv.explain(sv.from_sets(sets), "kdh").explanations
        assert (found.count, found.best_for_order, found.best_known) == (count,) * 3
    with pytest.raises(NotSetBySet, match="term 2 is never true"):
        find_steps(sv.from_sets(["a"]), [sv.Term(1), product([sv.Term(1), NEVER])])


def test_with_no_time_to_search_only_what_needs_none_is_proved():
    abraham = sv.load_system("abraham")
    found = explained(abraham, solved(abraham, "abraham"), seconds=0)
    assert (found.best_for_order, "out of time" in found.note) == (71, True)
    assert found.lower_for_order < 60 and found.steps[1].proved and not found.steps[6].proved


def test_a_shorter_step_counts_only_if_the_oracle_proves_it(monkeypatch):
    monkeypatch.setattr(shortest_steps.ShortestStep, "terms_if_fewer", lambda *_: [ALWAYS])
    with pytest.raises(sv.InternalError, match="overlap"):
        explained(sv.load_system("bridge"), solved("bridge", "abraham"))


def test_a_wrong_or_unfinished_form_is_not_explained(write):
    code, report = in_process("explain", "abraham", "reconstructed-section-4-errors")
    (found,) = report["explanations"]
    assert (code, found["steps"], found["set_by_set"]) == (1, [], None) and found["faults"]
    assert "without it" in in_process("explain", "bridge", "-a", write("t.sdp", "a d"))[1]["error"]
    stall = write("stall.py", "def terms(sets):\n    while True: pass")
    code, report = in_process("explain", "bridge", "-a", f"{stall}:terms", "--time", "0.5")
    assert (code, report["explanations"][0]["count"]) == (3, None)


def test_the_plain_formats(tmp_path):
    names = ("<b>", "=1+1", "a_%", "$x^$", "\\é{Ж}|&")
    system = replace(sv.load_system("bridge"), name="=1<b>_%", names=names)
    report = sv.explain(system, ["abraham", "kdh"])
    for suffix in ("csv", "md", "tex"):
        sv.write_report(report, tmp_path / f"steps.{suffix}")
    rows = list(csv.DictReader((tmp_path / "steps.csv").read_text().splitlines()))
    terms = [row["terms"] for row in rows if row["algorithm"] == "kdh"]
    assert len(rows) == 8 and sv.audit_table(system, terms).verdict == "correct"
    markdown = (tmp_path / "steps.md").read_text()
    assert "<" not in markdown and markdown.index("proved right") < markdown.index("|---|")
    line = [needs("pdflatex"), "-halt-on-error", "steps"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-600:]


def test_a_long_form_gets_its_summary_first_and_is_cut_unless_asked(capsys):
    assert main(["explain", "ladder-5", "-a", "abraham"]) == 0
    short = capsys.readouterr().out
    assert main(["explain", "ladder-5", "-a", "abraham", "--details"]) == 0
    whole = capsys.readouterr().out
    assert "proved right, in 32 steps" in short.splitlines()[0] and len(whole) > 2 * len(short)
    assert "Only the first 150" in short and "Only the first" not in whole
