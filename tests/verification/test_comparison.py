"""``--against``: its counts, its statistics, and what it says of them."""

import itertools
import math
import sys

import pytest
from support import in_process

import sdpverify as sv
from sdpverify.catalog import suite
from sdpverify.reports.comparison_sheets import conclusions, p_text
from sdpverify.verification.comparison import compared
from sdpverify.verification.rows import Skipped
from sdpverify.verification.significance import holm, log_ratio, signed_rank_test


def comparisons(counts, seed=0, unranked=()):
    """Of each other algorithm with "old". In place of a count, a verdict, or None for a refusal."""
    size = len(counts["old"])
    systems = {f"s{i}": sv.from_sets([range(i + 1)], ("paths", "cuts")[i % 2]) for i in range(size)}
    rows = [
        Skipped(system, name, "too large")
        if n is None
        else sv.Result(system, name, "svi", *((1, n) if isinstance(n, str) else (n, "correct")))
        for name, own in counts.items()
        for system, n in zip(systems, own, strict=True)
    ]
    found = compared(
        [name for name in counts if name != "old"], "old", rows, systems, unranked, seed
    )
    run = sv.Verification((), (), (), systems, unranked=frozenset(unranked), comparisons=found)
    return found, " ".join(conclusions(run))


def test_the_p_is_that_of_trying_every_sign():
    logs = [log_ratio(count, 100) for count in (60, 71, 83, 90, 99, 104, 150, 77, 100, 100)]
    ranked = sorted(filter(None, logs), key=abs)
    seen = sum(math.copysign(rank, each) for rank, each in enumerate(ranked, 1))
    sums = [sum(ranks) for ranks in itertools.product(*((r, -r) for r in range(1, 9)))]
    exact = sum(abs(each) >= abs(seen) for each in sums) / len(sums)
    assert signed_rank_test(logs) == (pytest.approx(exact), True)


def test_reciprocal_ratios_tie_exactly():
    assert all(log_ratio(n, n + 1) == -log_ratio(3 * n + 3, 3 * n) for n in range(1, 200))


def test_holm_steps_down_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert holm([0.7, 0.8]) == [1, 1]


def test_five_wins_among_many_ties_are_not_significant_and_six_are():
    (five,), text = comparisons({"old": [100] * 40, "new": [*range(90, 95), *[100] * 35]})
    assert (five.wins, five.ties, five.losses, five.p) == (5, 35, 0, 0.0625)
    assert not five.significant and "is not significant" in text and "at least 6" in text
    (six,), text = comparisons({"old": [100] * 40, "new": [*range(90, 96), *[100] * 34]})
    assert six.significant and "new has significantly fewer terms than old (p = 0.031)" in text


def test_several_comparisons_are_corrected_before_any_is_called_significant():
    (better, same), text = comparisons({"old": [9] * 6, "new": [2, 3, 4, 5, 6, 7], "same": [9] * 6})
    assert (better.p, better.p_holm, better.significant) == (0.03125, 0.0625, False)
    assert (same.ratio, same.interval, same.p) == (1, (1, 1), 1) and "tie on every system" in text
    assert "significantly" not in text


def test_the_interval_is_seeded_and_near_the_normal_one():
    counts = {"old": [1000] * 60, "new": [800 + 5 * i for i in range(60)]}
    (found,), (again,), (other,) = (comparisons(counts, seed)[0] for seed in (0, 0, 1))
    logs = [math.log(count / 1000) for count in counts["new"]]
    mean = sum(logs) / 60
    margin = 1.96 * math.sqrt(sum((each - mean) ** 2 for each in logs)) / 60
    assert found.ratio == pytest.approx(math.exp(mean))
    assert found.interval == pytest.approx([math.exp(mean + s * margin) for s in (-1, 1)], abs=2e-3)
    assert found == again and found.interval != other.interval


def test_what_is_left_out_is_named_and_a_wrong_algorithm_never_wins():
    counts = {"old": [*[50] * 11, "undecided"], "new": [*range(10, 18), "wrong", None, 1, 1]}
    (found,), text = comparisons(counts, unranked=["s10"])
    assert (found.systems, found.p < 0.01, found.significant) == (8, True, False)
    assert [(each.kind, each.wins) for each in found.by_kind] == [("cuts", 4), ("paths", 4)]
    assert [each.system for each in found.left_out] == ["s8", "s9", "s10", "s11"]
    for words in (
        "Nothing can be",
        "wrong: s8",
        "not apply: s9",
        "old is undecided: s11",
        "only: 1",
    ):
        assert words in text


def test_a_p_is_never_rounded_across_the_level():
    assert list(map(p_text, (0.04996, 0.0504, 0.0004, 1.0))) == [
        "0.04996",
        "0.050",
        "<0.001",
        "1.0",
    ]


def test_the_json_agrees_with_the_results_and_counts_no_system_twice():
    named = ["abraham", "grid-3x3", "tree-11-1", "bridge", "abraham"]
    code, answer = in_process("verify", *named, "-a", "soda,label=new", "--against", "kdh")
    (found,) = answer["comparisons"]
    counts = {(r["algorithm"], r["system"]): r["count"] for r in answer["results"]}
    ratios = [counts["new", name] / counts["kdh", name] for name in named[:4]]
    assert (code, found["algorithm"], found["against"], found["systems"]) == (0, "new", "kdh", 4)
    assert found["ratio"] == pytest.approx(math.prod(ratios) ** (1 / 4))
    assert found["wins"] == sum(ratio < 1 for ratio in ratios) > 0
    assert {"literature", "fault tree"} < {each["kind"] for each in found["by_kind"]}
    assert [each["system"] for each in found["left_out"]] == ["abraham (2)"]


@pytest.mark.parametrize(
    ("against", "cause"), [("Mien", "did you mean 'Mine'"), ("Mine", "needs another algorithm")]
)
def test_a_bad_reference_is_refused(against, cause):
    code, answer = in_process("verify", "bridge", "-a", "kdh,label=Mine", "--against", against)
    assert code == 2 and cause in answer["error"]


@pytest.mark.parametrize("words", [("--against", "soda"), ("--figure", "profiles.pdf")])
def test_without_the_extra_a_message_says_what_to_install(words, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for library in ("scipy", "matplotlib"):
        monkeypatch.setitem(sys.modules, library, None)
    code, answer = in_process("verify", "bridge", "-a", "kdh", *words)
    assert code == 2 and "pip install '.[paper]'" in answer["error"]


def test_the_parts_of_the_library_divide_it_both_ways():
    whole = sorted(suite.members("benchmark"))
    for parts in (("solved", "open"), ("literature", "network", "cuts", "fault-tree", "random")):
        assert (
            sorted(name for part in parts for name in suite.members(f"benchmark:{part}")) == whole
        )
    code, answer = in_process("verify", "--suite", "benchmark:trees")
    assert code == 2 and "benchmark:fault-tree" in answer["error"]
