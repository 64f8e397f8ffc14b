"""Several settings of one algorithm in one run."""

import json

import pytest
from support import ROOT, in_process, solved

import sdpverify as sv
from sdpverify.targets.variants import variant_of

ONE_JOB = sv.Campaign(jobs=1)


def test_each_variant_has_its_own_settings_and_the_rest_are_shared():
    texts = [
        "kdh",
        "kdh,order=ppm",
        "kdh, order = random,seed=3,label=A, b",
        "kdh,negation=abraham",
    ]
    code, answer = in_process("verify", "abraham", "--order", "size", *(f"-a{t}" for t in texts))
    rows = [(r["algorithm"], r["order"], r["negation"], r["count"]) for r in answer["results"]]
    expected = [("size", "kdh", 0), ("ppm", "kdh", 0), ("random", "kdh", 3), ("size", "abraham", 0)]
    assert code == 0 and rows == [
        (
            label,
            order,
            negation,
            len(solved("abraham", "kdh", order=order, negation=negation, seed=n)),
        )
        for label, (order, negation, n) in zip(
            [*texts[:2], "A, b", texts[3]], expected, strict=True
        )
    ]


def test_a_file_whose_name_looks_like_a_setting_is_still_a_file(write):
    file = write("v2,seed=1.py", "")
    assert variant_of(f"{file}:terms") == sv.Variant(f"{file}:terms")
    file = write("mine.py", "")
    assert variant_of(f"{file}:terms,label=x") == sv.Variant(f"{file}:terms", label="x")


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["kdh,ordre=size"], "did you mean 'order'"),
        (["kdh,order=sise"], "there is no order 'sise'"),
        (["kdh,order=size,order=ppm"], "one value"),
        (["kdh,label="], "one value"),
        (["kdh,seed=1.5"], "whole number"),
        (["kdh,effort=-1"], "from 0 up"),
        (["kdh,reduce=parallel"], "'series' or 'modules'"),
        (["kdh,soda"], "KEY=VALUE"),
        (["kdh", "soda,label=kdh"], "two algorithms have the label"),
        (["kdh", "stop,order=size"], "takes no order"),
    ],
)
def test_a_bad_variant_is_refused(texts, cause):
    code, answer = in_process("verify", "bridge", "-j1", *(f"-a{text}" for text in texts))
    assert code == 2 and cause in answer["error"]


def test_a_baseline_knows_the_reduction_of_each_variant(tmp_path):
    def run(*chosen, **options):
        return sv.verify("balan-traldi-6.1", chosen, campaign=ONE_JOB, **options)

    both = ("kdh", "kdh,reduce=series,label=merged")
    sv.save_baseline(first := run(*both), file := tmp_path / "counts.json")
    assert [result.reduce for result in first.results] == [None, "series"]
    stored = ROOT / "tests/stored/baseline-3.json"
    assert json.loads(file.read_text()) == json.loads(stored.read_text())
    assert run(*both, baseline=stored).checks[-1].note.startswith("2 compared")
    with pytest.raises(sv.InputError, match="with --reduce series; run merged"):
        run("kdh,label=merged", baseline=stored)


def test_a_variant_is_not_printed_as_the_published_algorithm(tmp_path):
    run = sv.verify("bridge", ["kdh", "kdh,order=wilson", "kdh,label=Mine"], campaign=ONE_JOB)
    sv.write_table(run, file := tmp_path / "terms.md")
    text = file.read_text()
    assert all(f"| {name} (MVI) |" in text for name in ("KDH-88", "Mine", "kdh (wilson)†"))
    assert "kdh (wilson) is kdh with the order wilson." in text and "Mine is kdh." in text
