"""Every command and snippet in the manual runs, and its stored numbers are current."""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from support import ROOT, needs, solved

import sdpverify as sv
from sdpverify.cli import main
from sdpverify.cli.parser import _COMMANDS
from sdpverify.minimum.records import records_folder

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WALKTHROUGHS = ROOT / "docs/walkthroughs.md"


def runs_of(page):
    """The blocks that run in one folder: all those of a walk-through, and any other alone."""
    text, block = page.read_text(), re.compile(r"```(\w*)\n(.*?)```", re.S)
    if page == WALKTHROUGHS:
        return list(map(block.findall, text.split("\n## ")[1:]))
    return [[each] for each in block.findall(text)]


RUNS = [
    pytest.param(blocks, id=f"{page.stem}-{number}")
    for page in PAGES
    for number, blocks in enumerate(runs_of(page))
]


@pytest.fixture
def shell(tmp_path, monkeypatch, capsys):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def outcome(line):
        if line.startswith("sdpverify ") and not re.search("[|<>]", line):
            # In this process, whose workers have started already.
            return main(shlex.split(line, comments=True)[1:]), *capsys.readouterr()
        folder = tmp_path
        if line.startswith("make "):  # These would run the very test that is running them.
            line, folder = line.replace("make", "make --dry-run", 1), ROOT
        if (program := line.partition(" ")[0]) in ("cadical", "pdflatex", "pdftotext"):
            needs(program)
        environment = os.environ | {"PATH": path}
        done = subprocess.run(
            line, shell=True, cwd=folder, env=environment, capture_output=True, text=True
        )
        return done.returncode, done.stdout, done.stderr

    def run(line):
        code, output, errors = outcome(line)
        expected = re.search(r"# exit (\d+)", line)
        assert code == (int(expected[1]) if expected else 0), output + errors
        return output

    return run


@pytest.mark.posix
@pytest.mark.parametrize("blocks", RUNS)
def test_blocks(blocks, shell, tmp_path):
    for kind, text in blocks:
        if kind == "sh":
            for line in text.splitlines():
                shell(line)
        elif kind == "console":
            line, _, output = text.removeprefix("$ ").partition("\n")
            assert shell(line) == output
        elif kind == "python":
            name = named[1] if (named := re.match(r"# (\w+\.py)\n", text)) else "snippet.py"
            (tmp_path / name).write_text(text)
            shell(f"python -m pytest {name}" if "def test_" in text else f"python {name}")
        elif kind == "latex":
            (tmp_path / text.split()[1]).write_text(text)
        else:
            assert kind == "toml" and tomllib.loads(text)


@pytest.mark.posix
def test_the_examples_of_help(shell):
    for name, (_, example) in _COMMANDS.items():
        if name not in ("claims", "fuzz"):  # The blocks above run these.
            shell(f"sdpverify {example}" + " # exit 1" * (name == "audit"))


@pytest.mark.posix
def test_links_and_make_targets_exist(shell):
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), target
    for target in {t for page in PAGES for t in re.findall(r"`(make [\w-]+)`", page.read_text())}:
        shell(target)


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs/api.md").read_text()
    assert [name for name in sv.__all__ if not re.search(rf"\b{name}\b", page)] == []


def test_the_counts_on_abraham_are_current():
    page = (ROOT / "docs/algorithms.md").read_text()
    rows = re.findall(r"(?m)^\| `([\w-]+)` \| (?:svi|mvi|gsdp) \|.*\| (\d+) \|$", page)
    counts = {name: int(count) for name, count in rows}
    assert len(counts) > 12
    assert counts == {name: len(solved("abraham", name)) for name in counts}


def test_the_table_of_records_is_current():
    page = (ROOT / "docs/minimum.md").read_text()
    rows = re.findall(r"(?m)^\| `([\w.-]+)` \| \d+ \| (.*) \| (.*) \| (.*) \|$", page)
    assert len(rows) > 10
    for name, *cells in rows:
        for form, cell in zip(("svi", "mvi", "gsdp"), cells, strict=True):
            (file,) = records_folder().glob(f"{name}.??????????.{form}.json")
            record = json.loads(file.read_text())
            terms = len(record.get("terms", ())) or record.get("packed_terms", {}).get("count")
            ends = (
                dict.fromkeys([record["bound"], terms])
                if terms
                else [f"at least {record['bound']}"]
            )
            assert cell == " to ".join(map(str, ends))
