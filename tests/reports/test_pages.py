"""What the page about one system records. ``test_reports`` has it in a browser."""

import hashlib
import html
import io
import re

import pytest
from support import ROOT, in_process

import sdpverify as sv


def sha256(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()


def text_of(page):
    return html.unescape(re.sub(r"<[^>]*>", " ", page.read_text().partition("<body>")[2]))


@pytest.mark.parametrize("command", ["solve", "reliability", "explain"])
def test_a_page_has_what_a_reviewer_needs_to_repeat_the_run(command, write, tmp_path):
    system, page = write("my plant.cuts", "a b\nb c\nA c"), tmp_path / "page.html"
    mine = write("mine.py", (ROOT / "examples/my_sdp.py").read_text())
    files, more = [system, mine], ["-a", f"{mine}:right"]
    if command == "reliability":
        files[1] = write("q.csv", "a,0.25\nb,0.5\nc,0.5\nA,0.5")
        more = ["-q", files[1], "--importance"]
    code, result = in_process(command, system, *more, "--html", page)
    text = text_of(page)
    assert code == 0 and "Verdict: correct" in text and f"sdpverify {sv.__version__}" in text
    assert f"sdpverify {command} '{system}' {more[0]}" in text
    assert result["warnings"] and len(result["read_as"]) == 1 + (command == "reliability")
    for expected in (*map(sha256, files), *result["read_as"], *result["warnings"]):
        assert expected in text
    assert ("risk achievement" in text) == (command == "reliability")


def test_standard_input_is_hashed_and_still_read(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a b\nc")))
    page = tmp_path / "page.html"
    assert in_process("reliability", "-", "--as", "paths", "--html", page)[1]["exact"] == "981/1000"
    assert hashlib.sha256(b"a b\nc").hexdigest() in text_of(page)


def test_from_python_a_page_has_the_digest_of_the_file_as_it_was_read(write, tmp_path):
    system, other = write("s.paths", "a b\nc"), write("notes.txt", "x")
    result, digest = sv.reliability(system, q={"a": "0.25", "b": 0, "c": 1}), sha256(system)
    system.write_text("a")
    sv.write_report(result, page := tmp_path / "page.html", inputs=[other])
    assert all(part in text_of(page) for part in (digest, sha256(other), "from Python", " 0.25 "))
    with pytest.raises(sv.InputError, match="only as html"):
        sv.write_report(result, tmp_path / "page.csv")


def test_a_page_says_what_is_unchecked_and_what_it_leaves_out(tmp_path):
    page = tmp_path / "page.html"
    assert in_process("solve", "ladder-6", "-a", "abraham", "--no-verify", "--html", page)[0] == 0
    text = text_of(page)
    assert (
        "Verdict: unchecked" in text and "500 of the 1,459 terms" in text and "proved" not in text
    )


def test_a_witness_among_the_cuts_is_drawn_on_the_network(write, tmp_path):
    table, page = write("cuts.sdp", "a b\nd e ~(a b)\na c e ~b ~d"), tmp_path / "page.html"
    assert in_process("explain", "bridge", table, "--side", "cuts", "--html", page)[0] == 1
    (figure,) = re.findall(r"(?s)<figure><svg.*?</figure>", page.read_text())
    assert "failed: b c d" in figure and figure.count('class="down"') == 3


def test_the_audit_page_draws_each_witness(tmp_path):
    audit = sv.audit_table("bridge", ["a d", "b e"])
    sv.write_report(audit, page := tmp_path / "page.html")
    figures = re.findall(r"(?s)<figure><svg.*?</figure>", page.read_text())
    failed = sorted(figure.count('class="down"') for figure in figures)
    assert failed == sorted(5 - len(fault.witness) for fault in audit.faults) != []
