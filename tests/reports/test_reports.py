import csv
import json
import os
import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import planted
import pytest
from pysat.formula import CNF
from pysat.solvers import Cadical153
from support import ROOT, needs, random_systems, run, solved, table_faults

import sdpverify as sv
from sdpverify.cli import main, terminal
from sdpverify.reports.plots import performance_profile
from sdpverify.reports.verify_sheets import count_text

NAMES = ("<b>", "=1+1", "a_%", "</script>", "\\é{Ж}|&")
NASTY = replace(sv.load_system("bridge"), name="=1+1<b>a_%", names=NAMES)


@pytest.fixture(scope="module", params=["verify", "audit", "formula", "claims"])
def result(request):
    if request.param == "verify":
        return sv.verify([NASTY, "abraham", "ladder-2"], ["kdh", planted.forgets_the_prefix])
    if request.param == "formula":
        return sv.audit_table(NASTY, ['1 - 2*"<b>"*"a_%" + "=1+1"*"</script>"'])
    form = solved(NASTY, "kdh")
    return (
        request.getfixturevalue("quick_claims")
        if request.param == "claims"
        else sv.audit_table(NASTY, replace(form, terms=[*form.terms[:3], form.terms[0]]))
    )


def written(result, path):
    sv.write_report(result, path)
    return path.read_text()


def in_browser(page, script):
    """What ``script`` returns once the page has loaded in headless Chromium."""
    probe = page.with_name("probe.html")
    suffix = (
        f"<script>document.title = 'ANSWER ' + JSON.stringify((() => {{ {script} }})())</script>"
    )
    probe.write_text(page.read_text().replace("</body>", suffix + "</body>"))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync window-size=1280,900 dump-dom"
    # Its sandbox starts neither as root nor on a hosted runner, which forbids user namespaces.
    flags += " no-sandbox" * ("CI" in os.environ or (hasattr(os, "geteuid") and os.geteuid() == 0))
    line = [needs("chromium"), *(f"--{flag}" for flag in flags.split())]
    line += [f"--user-data-dir={page.parent / 'profile'}", probe.as_uri()]
    dom = subprocess.run(line, capture_output=True, text=True, timeout=120).stdout
    return re.search(r"<title>ANSWER (.*?)</title>", dom)[1]


def test_html_is_self_contained_and_keeps_names_as_text(result, tmp_path):
    text = written(result, page := tmp_path / "report.html")
    assert not re.search(r"https?:|src=|@import", text)
    shown = "document.body.innerText.includes('<b>')"
    answer = in_browser(page, f"return [document.querySelectorAll('b').length, {shown}]")
    assert answer == ("[0,false]" if isinstance(result, sv.ClaimReport) else "[0,true]")


def test_the_pages_about_one_system_keep_names_as_text_and_fit_the_window(tmp_path):
    tree = sv.from_gates({"<b>top": ("or", ["<b>", "<b>2"]), "<b>2": (2, NAMES[1:])}, "<b>top")
    results = [
        sv.solve(tree, planted.forgets_the_prefix),
        sv.reliability(NASTY, importance=True),
        sv.explain(NASTY, ["abraham", "kdh"]),
    ]
    texts = [written(result, tmp_path / "page.html") for result in results]
    assert not re.search(r"https?:|src=|@import", "".join(texts))
    # All in one document, since a browser is slow to start.
    bodies = (re.search(r"(?s)<body>(.*)<script>", text)[1] for text in texts[:2])
    (page := tmp_path / "page.html").write_text(
        texts[2].replace("<body>", "<body>" + "".join(bodies))
    )
    script = """
        const all = what => [...document.querySelectorAll(what)];
        const inside = text => {
            const [own, svg] = [text, text.closest('svg')].map(e => e.getBoundingClientRect());
            return svg.left <= own.left && own.right <= svg.right && own.bottom <= svg.bottom;
        };
        return [all('b').length, all('#verdict').map(each => each.className),
            all('#drawing svg').length, all('#witnesses .down').length != 0,
            all('svg text').every(inside), document.documentElement.scrollWidth <= innerWidth,
            all('.steps tbody tr').length]
    """
    answer = json.loads(in_browser(page, script))
    assert answer == [0, ["wrong", "correct", "correct"], 3, True, True, True, 8]


def test_the_verify_page_sorts_and_draws(tmp_path):
    result = sv.verify(["abraham", "ladder-6", "bridge"], ["kdh", planted.forgets_the_prefix])
    written(result, page := tmp_path / "report.html")
    script = """
        const count = what => document.querySelectorAll(what).length;
        [...document.querySelectorAll('#counts thead button')].pop().click();
        document.querySelector('#counts tbody button').click();
        const terms = [...document.querySelectorAll('#terms[open] li')].map(li => li.textContent);
        const facts = document.querySelector('#systems tbody tr:last-child').innerText.split('\\t');
        const order = [...document.querySelectorAll('#counts tbody th')].map(th => th.textContent);
        const marked = count('#witnesses .down') != 0;
        return [order, count('#networks svg'), count('#profiles .curve'), marked, terms, facts]
    """
    order, networks, curves, marked, terms, facts = json.loads(in_browser(page, script))
    assert (order, networks, curves, marked) == (["bridge", "abraham", "ladder-6"], 2, 2, True)
    assert terms == list(sv.verify("bridge", planted.forgets_the_prefix).results[0].terms)
    assert facts[:4] == ["bridge", "5", "4 paths", "0.97848"]


def test_the_page_opens_with_the_ranking_and_a_heat_map_that_fits(tmp_path):
    mine = f"{ROOT / 'examples/my_sdp.py'}:right"
    result = sv.verify(["abraham", "ladder-4"], ["all", mine], effort=0.1)
    written(result, page := tmp_path / "report.html")
    script = """
        const all = what => [...document.querySelectorAll(what)];
        const cut = all('#counts td').filter(cell => cell.scrollWidth > cell.clientWidth).length;
        const fits = innerWidth == 1280 && document.documentElement.scrollWidth <= innerWidth;
        const marked = all('#ranking .users td:nth-child(2), .curve.users title');
        const own = marked.map(each => each.textContent);
        return [all('table').slice(0, 2).map(table => table.id), fits, cut, own]
    """
    assert json.loads(in_browser(page, script)) == [["ranking", "counts"], True, 0, [mine, mine]]


def test_a_profile_steps_up_at_each_ratio_and_stays_low_where_results_are_missing():
    plot = performance_profile({"whole": [2, 1, 1, 1.5], "partial": [1], "far": [9] * 4}, 4)
    x = {label: place for place, label in plot.x_ticks}
    assert plot.curves == {
        "whole": [(0, 0.5), (x["1.5"], 0.75), (x["2"], 1)],
        "partial": [(0, 0.25)],
        "far": [(0, 0)],
    }


def test_a_count_is_shown_with_its_excess_over_the_best_known():
    def shown(count, lower, upper):
        return count_text(sv.Result("s", "a", "svi", count, "correct", lower, upper))

    assert [shown(53, 53, 53), shown(71, 53, 53)] == ["53 (minimal)", "71 (+34%)"]
    assert [shown(232, 86, 232), shown(293, 86, 232)] == ["232 (best known)", "293 (+26%)"]
    assert shown(9001, 86, 9000) == "9,001 (+0.1%)"


def test_the_text_leads_with_the_result_and_ranks_within_forms(capsys):
    assert main(["verify", "abraham", "-asoda", "-aabraham", "-akdh", "-abalan-traldi"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "Correct: 4 results on 1 system, proved by both engines."
    ranked = [line.split()[2] for line in lines if line.startswith("abraham")]
    assert ranked == ["balan-traldi", "abraham", "soda", "kdh"]


def test_progress_in_a_log_is_plain_lines(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "_LOG_SECONDS", 0)
    with terminal.progress_bar() as update:
        update(1500, 4000)
    assert capsys.readouterr().err == "[0 s] 1,500 of 4,000 jobs\n"


def test_the_audit_page_has_real_overbars_and_marks_the_culprit_apart(tmp_path):
    written(
        sv.audit_table("bridge", ["a d", "b e ~a", "a b e d"]), page := tmp_path / "report.html"
    )
    script = """
        const bar = getComputedStyle(document.querySelector('.bar')).borderTopStyle;
        const terms = role => [...document.querySelectorAll(`tr.${role} td:nth-child(3)`)];
        return [bar, ...['faulty', 'partner'].map(role => terms(role).map(td => td.textContent))]
    """
    assert in_browser(page, script) == '["solid",["a b d e"],["a d"]]'


def test_latex_compiles_alone_and_included(result, tmp_path):
    written(result, tmp_path / "table.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{table}x\end{document}"
    )
    for name in ("table", "paper"):
        done = subprocess.run(
            [needs("pdflatex"), "-halt-on-error", name],
            cwd=tmp_path,
            capture_output=True,
            stdin=subprocess.DEVNULL,
        )
        assert done.returncode == 0, done.stdout[-600:]


def test_csv_holds_no_formula(result, tmp_path):
    rows = list(csv.reader(written(result, tmp_path / "report.csv").splitlines()))
    assert len(rows) > 1 and len(set(map(len, rows))) == 1
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)


def test_markdown_holds_no_markup_of_the_user(result, tmp_path):
    text = written(result, tmp_path / "report.md")
    assert "|---|" in text and "<" not in text and "a_%" not in text


def test_junit_counts_failures(result, tmp_path):
    suite = ElementTree.fromstring(written(result, tmp_path / "report.xml"))[0]
    assert int(suite.get("failures")) == len(suite.findall("*/failure")) > 0
    assert int(suite.get("tests")) == len(suite)


def exported(system, algorithm):
    module = {}
    exec(sv.export_python(system, solved(system, algorithm)), module)
    return module


def test_exported_functions_match_the_exact_value():
    rng = np.random.default_rng(0)
    for system in [NASTY, sv.from_sets([]), *random_systems(9)]:
        module, p = exported(system, "pivot-gsdp"), rng.random((3, len(system.names)))
        exact = [sv.reliability(system, dict(zip(system.names, row, strict=True))) for row in p]
        assert module["reliability"](p) == pytest.approx(
            [float(each.reliability) for each in exact]
        )
        assert module["unreliability"](1 - p) == pytest.approx(
            [float(e.unreliability) for e in exact]
        )


def test_exported_functions_keep_tiny_values():
    module = exported(sv.from_sets(["ab", "ac"], "cuts"), "bt03")
    expected = Fraction(2, 10**40)
    assert module["unreliability"](1e-20) == pytest.approx(float(expected), rel=1e-12, abs=0)
    assert module["unreliability"]({"a": [1, 0], "b": 0.5, "c": 0.5}).tolist() == [0.75, 0]


def test_a_wrong_form_is_not_exported(write):
    done = run("export", "bridge", write("wrong.sdp", "a d"), "--to", "python")
    assert (done.returncode, done.stdout) == (1, "")


def test_dimacs_files_are_satisfiable_exactly_for_faults():
    for system in random_systems(12):
        terms = list(solved(system, "pivot-gsdp").terms)
        for variant in (terms, terms[1:], terms + terms[:1], [sv.Term()], []):
            texts = sv.export_dimacs(system, sv.Form("gsdp", system.names, variant))
            found = set()
            for kind, text in texts.items():
                with Cadical153() as solver:
                    solver.append_formula(CNF(from_string=text).clauses)
                    found.update([kind] * solver.solve())
            assert found == table_faults(system, variant)


def test_cadical_repeats_the_checks(tmp_path):
    def answers(table):
        assert run("export", "abraham", table, "--to", "dimacs", "-o", tmp_path).returncode == 0
        files = sorted(tmp_path.glob("*.cnf"))
        return [
            subprocess.run([needs("cadical"), f], capture_output=True).returncode for f in files
        ]

    assert answers("traldi-2006-table-1") == [20, 20, 20]
    assert answers("reconstructed-section-4-errors") == [10, 10, 20]
