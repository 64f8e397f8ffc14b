"""The figure and the summary for a paper, the algorithms' colours, and a run on one screen."""

import csv
import itertools
import re
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from support import needs

import sdpverify as sv
from sdpverify.cli import main
from sdpverify.reports.colours import colours_of, oklab, palette
from sdpverify.reports.verify_sheets import problem_sheet

ODD = r"_50% $x^2 \input{a} & <b>é#"


@pytest.fixture(scope="module")
def run():
    chosen = ["soda", sv.Variant("kdh", order="ppm", label=ODD), "wilson", "satyanarayana-chang"]
    return sv.verify(["abraham", "grid-3x3", "abilene"], chosen, against="kdh")


def test_the_figure_fits_a_column_and_keeps_a_label_as_text(run, tmp_path):
    sv.write_figure(run, file := tmp_path / "profiles.pdf")
    width, height = map(
        float, re.search(rb"MediaBox \[ 0 0 (\S+) (\S+)", file.read_bytes()).groups()
    )
    assert width <= 229 and height <= 550  # The article class in two columns, in points.
    assert b"/Type3" not in file.read_bytes()
    text = subprocess.check_output([needs("pdftotext"), file, "-"], text=True)
    assert all(name in text for name in (ODD, "SODA", "Wilson†", "Chang† (2/3)", "GSDP"))


def test_the_figure_has_the_colours_of_the_page_and_is_the_same_each_time(run, tmp_path):
    files = [tmp_path / name for name in ("one.svg", "two.svg", "page.html")]
    for file in files:
        (sv.write_report if file.suffix == ".html" else sv.write_figure)(run, file)
    one, two, page = (file.read_text("utf-8") for file in files)
    assert one == two and ElementTree.fromstring(one).tag.endswith("svg")
    colours = colours_of(run)
    assert len(set(colours.values())) == 5
    for label in ("soda", "wilson"):
        colour = colours[label]
        assert f'background: {colour}"></span>{label}' in page
        assert re.search(f'<title>{label}</title>\\s*<path [^>]*stroke="{colour}"', page)
        assert f'title="{label}" style="box-shadow: inset 0 -5px {colour}"' in page
        assert colour in one or colour == "#000000"


def test_thirty_algorithms_all_get_colours_far_apart():
    places = oklab(palette(["svi"] * 15 + ["mvi"] * 10 + ["gsdp"] * 5))
    # A difference of 0.02 in Oklab can just be seen.
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(places, 2)) > 0.06


def test_the_summary_compiles_in_one_column_with_every_number(run, tmp_path):
    if subprocess.run([needs("kpsewhich"), "booktabs.sty"], capture_output=True).returncode:
        pytest.skip("booktabs is not installed")
    sv.write_summary(run, tmp_path / "ranking.tex")
    body = r"\usepackage{booktabs}\begin{document}\input{ranking}\end{document}"
    (tmp_path / "paper.tex").write_text(r"\documentclass[twocolumn]{article}" + body)
    line = [needs("pdflatex"), "-halt-on-error", "paper"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0 and not re.search(b"Overfull|too large", done.stdout)
    text = subprocess.check_output([needs("pdftotext"), tmp_path / "paper.pdf", "-"], text=True)
    assert all(f"{each.ratio:.3f}" in text for each in (*run.ranking, *run.comparisons))
    assert "not significant" in " ".join(text.replace("ﬁ", "fi").split())


def test_the_summary_as_csv_has_the_exact_numbers(run, tmp_path):
    sv.write_summary(run, file := tmp_path / "ranking.csv")
    rows = {row["algorithm"]: row for row in csv.DictReader(file.read_text("utf-8").splitlines())}
    assert {name: float(row["ratio"]) for name, row in rows.items()} == {
        each.algorithm: each.ratio for each in run.ranking
    }
    assert all(float(rows[each.algorithm]["p"]) == each.p for each in run.comparisons)
    assert rows["kdh"]["p"] == ""


def test_a_run_with_no_right_result_still_gets_its_files(tmp_path):
    run = sv.verify("bridge", "traldi-cyclic")
    sv.write_figure(run, tmp_path / "profiles.png")
    sv.write_summary(run, tmp_path / "ranking.md")
    assert "undecided" in (tmp_path / "ranking.md").read_text()
    assert (tmp_path / "profiles.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("flag", ["--figure", "--summary"])
def test_an_unknown_suffix_is_refused_before_the_run(flag, tmp_path, capsys):
    assert main(["verify", flag, str(tmp_path / "file.doc")]) == 2
    assert "must end in" in capsys.readouterr().err


def test_the_default_run_fits_a_screen_and_hides_no_failing_algorithm(monkeypatch, capsys):
    systems = {f"s{i}": sv.from_sets([range(30 - i)]) for i in range(25)}
    forms = {f"{form}-{i}": form for form, n in (("svi", 12), ("mvi", 6)) for i in range(n)}
    results = [
        sv.Result(s, a, form, 9, "correct", 8, 8) for s in systems for a, form in forms.items()
    ]
    run = sv.Verification(tuple(results), (), (), systems)
    monkeypatch.setattr(sv, "verify", lambda *_, **__: run, raising=False)
    assert main(["verify"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 24 and "--html" in lines[-2] and all(a in str(lines) for a in forms)

    slow = {"verdict": "undecided", "note": "too slow"}
    results = [replace(r, **slow) if r.algorithm == "svi-3" else r for r in results]
    run = replace(run, results=(*results[:-1], replace(results[-1], **slow)))
    assert main(["verify"]) == 3
    text = capsys.readouterr().out
    assert "svi-3 on s24, and 24 more" in text and "mvi-5 on s24 " in text
    assert len(problem_sheet(run).rows) == 26
