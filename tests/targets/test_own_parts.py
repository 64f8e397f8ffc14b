"""A user's own order or negation: it works where ours do, and its faults are its own."""

import own_parts
import pytest
from support import in_process, random_systems, solved, table_faults

import sdpverify as sv

FILE = own_parts.__file__
ONE_JOB = sv.Campaign(jobs=1)


@pytest.mark.parametrize("algorithm", ["kdh", "dotson-gobien", "bt03"])
def test_an_order_gives_the_terms_of_its_built_in_twin(algorithm):
    expected = solved("abraham", algorithm, order="size+lexicographic").terms
    assert sv.solve("abraham", algorithm, order=f"{FILE}:in_other_types").form.terms == expected


def test_an_order_can_be_a_function_take_the_seed_and_serve_a_function():
    forms = [sv.solve("abraham", "kdh", order=own_parts.shuffled, seed=seed) for seed in (1, 2)]
    assert forms[0].form.terms == solved("abraham", "kdh", order="random", seed=1).terms
    assert forms[0].terms != forms[1].terms
    first = sv.solve("bridge", lambda sets: sets, order=lambda sets: own_parts.by_size(sets)[::-1])
    assert first.terms[0] == "b c d"


@pytest.mark.parametrize("negation", ["pivot", "groups_if_apart", "as_text"])
def test_a_negation_is_right_by_truth_tables(negation):
    for system in random_systems(6):
        found = sv.solve(system, "kdh", negation=f"{FILE}:{negation}", verify=False)
        assert not table_faults(system, found.form.terms)


def test_a_negation_has_the_form_of_its_terms_also_when_series_classes_hide_it():
    system = sv.from_sets(["ab", "cd", "ef"])
    for reduce in (None, "series"):
        chosen = [f"kdh,negation={FILE}:{name}" for name in ("pivot", "groups_if_apart")]
        found = [sv.solve(system, each, reduce=reduce) for each in chosen]
        assert [(each.kind, each.count, each.verdict) for each in found] == [
            ("svi", 7, "correct"),
            ("mvi", 3, "correct"),
        ]


@pytest.mark.parametrize(
    ("kind", "name", "words"),
    [
        ("order", "loses_ties", "[[1], [2]] it returns [[2]], which loses the set [1]"),
        (
            "order",
            "repeats_the_first",
            "given [[1], [2]] it returns [[1], [2], [1]], which repeats",
        ),
        ("order", "changes_its_input", "loses the set"),
        ("negation", "overlapping", "given [[1, 2]] it returns ~1 + ~2, and terms 1 and 2 overlap"),
        ("negation", "forgets_the_third", "a term holds when exactly ["),
        ("negation", "drops_a_term", "no term holds when exactly ["),
    ],
)
def test_a_faulty_part_is_named_with_a_small_case(kind, name, words):
    code, answer = in_process("solve", "abraham", "-a", "kdh", f"--{kind}", f"{FILE}:{name}")
    whole, small = answer["faults"][0]["message"].split("A small case:")
    assert code == 1 and f"the {kind} {FILE}:{name}" in whole
    assert words in small and len(small) < 130


def test_the_witness_of_a_lost_set_is_that_set():
    (fault,) = sv.solve("bridge", "kdh", order=lambda sets: sets[1:], verify=False).faults
    assert (fault.kind, fault.witness) == ("missing", sv.list_sets("bridge")[0])


@pytest.mark.parametrize(
    "words",
    [("verify",), ("explain",), ("export", "--to", "ours"), ("export", "--to", "python")],
)
def test_every_command_blames_the_part(words):
    for part in (f"order={FILE}:loses_ties", f"negation={FILE}:overlapping"):
        code, answer = in_process(words[0], "bridge", *words[1:], "-a", f"kdh,{part}")
        assert code == 1 and "A small case" in str(answer)


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        (f"{FILE}:sorts_in_place", "sorts_in_place: it returned nothing"),
        (f"{FILE}:gives_positions", "not lists of numbers"),
        (f"{FILE}:by_sise", "did you mean 'by_size'"),
        (FILE, "name the function too"),
        ("absent.py:order", "no such file"),
    ],
)
def test_an_unusable_part_is_bad_input(order, cause):
    code, answer = in_process("verify", "bridge", "-a", "kdh", "--order", order, "-j1")
    assert code == 2 and cause in answer["error"]


def test_a_part_that_hangs_costs_one_row():
    run = sv.verify("bridge", [f"kdh,order={FILE}:hangs", "kdh"], time=2)
    assert [result.verdict for result in run.results] == ["undecided", "correct"]


def test_a_part_runs_in_another_process_and_an_edit_is_never_served_from_the_journal(write):
    def result(body):
        file = write("mine.py", f"import sys\nassert 'dd' not in sys.modules\norder = {body}\n")
        campaign = sv.Campaign(jobs=1, store=file.with_suffix(".jsonl"))
        (row,) = sv.verify("bridge", "kdh", order=f"{file}:order", campaign=campaign).results
        return row.verdict, row.order == f"{file}:order"

    assert result("lambda sets: sets[0:]") == ("correct", True)
    assert result("lambda sets: sets[1:]") == ("wrong", True)


def test_a_function_named_like_a_published_order_gets_none_of_its_credit():
    def wilson(sets):
        return sets

    origin = sv.verify("bridge", "kdh", order=wilson, campaign=ONE_JOB).origin("kdh")
    assert (origin.is_users, origin.title, origin.provenance) == (True, "", "")
