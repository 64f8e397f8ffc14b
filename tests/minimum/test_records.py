"""Storing records, going on from them, and reading their long forms back."""

import base64
import hashlib
import json
import zlib
from dataclasses import replace

import pytest
from support import in_process, solved

import sdpverify as sv
from sdpverify.catalog.suite import fixed_systems
from sdpverify.certificates.record import check_record
from sdpverify.certificates.weights import Refused
from sdpverify.formats.files import read_json
from sdpverify.minimum.records import files, quick_bounds, records_folder, store, stored_bounds
from sdpverify.reports.verify_sheets import summary


def ignore(_bounds):
    pass


def test_a_record_is_packed_and_never_gets_worse(tmp_path):
    system = sv.load_system("ladder-4")
    found = sv.minimize(system, "svi", fresh=True)
    store(system, quick_bounds(system, "svi", ignore), tmp_path)
    store(system, found, tmp_path)
    store(system, quick_bounds(system, "svi", ignore), tmp_path)
    (file,) = tmp_path.iterdir()
    assert (found.certificate["method"], read_json(file)["method"]) == ("weights", "packed")
    assert file.stat().st_size < len(json.dumps(found.certificate)) / 4
    stored = stored_bounds(system, "svi", tmp_path)
    assert stored.lower == stored.upper == 44


def test_a_damaged_record_is_never_trusted(tmp_path):
    bridge = sv.load_system("bridge")
    assert [row["lower"] for row in sv.regenerate_records(tmp_path, [bridge])] == [5, 4, 2]
    (file,) = tmp_path.glob("*.mvi.json")
    file.write_text(file.read_text().replace('"bound": 4', '"bound": 5'))
    assert stored_bounds(bridge, "svi", tmp_path).closed
    with pytest.raises(Refused):
        stored_bounds(bridge, "mvi", tmp_path)


def test_regeneration_goes_on_from_the_record_and_leaves_a_proved_minimum_alone(tmp_path):
    bridge = sv.load_system("bridge")
    store(bridge, replace(sv.minimize(bridge, "svi"), best=solved(bridge, "enumeration")), tmp_path)
    assert stored_bounds(bridge, "svi", tmp_path).upper == 16
    assert [row["upper"] for row in sv.regenerate_records(tmp_path, [bridge])] == [5, 4, 2]
    written = {file: file.stat().st_ino for file in tmp_path.iterdir()}
    assert [row["upper"] for row in sv.regenerate_records(tmp_path, [bridge])] == [5, 4, 2]
    assert written == {file: file.stat().st_ino for file in tmp_path.iterdir()}


def stored_packed(system, form, algorithm, folder, monkeypatch):
    monkeypatch.setattr(files, "_MOST_PLAIN_TERMS", 3)
    best = solved(system, algorithm)
    store(system, replace(quick_bounds(system, form, ignore), best=best), folder)
    (file,) = folder.iterdir()
    return best, read_json(file)


@pytest.mark.parametrize(("form", "algorithm"), [("svi", "abraham"), ("mvi", "kdh")])
def test_a_long_form_reads_back_term_for_term(form, algorithm, tmp_path, monkeypatch):
    system = sv.load_system("abraham")
    best, record = stored_packed(system, form, algorithm, tmp_path, monkeypatch)
    assert record["format"] == "sdpverify-bound/3" and "terms" not in record
    assert stored_bounds(system, form, tmp_path).best == best
    assert sv.recheck(record).upper == len(best)


def test_a_shorter_form_takes_the_place_of_a_packed_one(tmp_path, monkeypatch):
    system = sv.load_system("abraham")
    stored_packed(system, "svi", "abraham", tmp_path, monkeypatch)
    monkeypatch.undo()
    old = stored_bounds(system, "svi", tmp_path)
    store(system, replace(old, best=solved(system, "balan-traldi")), tmp_path)
    (record,) = map(read_json, tmp_path.iterdir())
    assert len(record["terms"]) == 53 and "packed_terms" not in record
    assert record["format"] != "sdpverify-bound/3"


def packed(*rows, names="abcde"):
    """A record of the bridge with these terms."""
    cells = "".join(map("".join, zip(*rows, strict=True))).encode()
    columns = base64.b64encode(zlib.compress(cells)).decode()
    terms = {"names": list(names), "count": len(rows), "columns": columns}
    record = read_json(min(records_folder().glob("bridge.*.mvi.json")))
    del record["terms"]
    return record | {"format": "sdpverify-bound/3", "packed_terms": terms}


BRIDGE = ["1--1-", "a1-a1", "10101", "01110"]


def test_the_layout_of_packed_terms():
    best = check_record(packed(*BRIDGE), None, None).best
    assert sv.format_table(best).splitlines() == ["a d", "b e ~(a d)", "a c e ~b ~d", "b c d ~a ~e"]
    backwards = packed(*(row[::-1] for row in BRIDGE), names="edcba")
    assert check_record(backwards, None, None).best == best


def test_long_minors_are_compressed_and_still_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_MOST_PLAIN_BYTES", 100)
    system = sv.load_system("ladder-4")
    for _ in range(2):  # The second time goes on from the compressed one.
        store(system, stored_bounds(system, "svi"), tmp_path)
    (record,) = map(read_json, tmp_path.iterdir())
    assert (
        record["format"] == "sdpverify-bound/4" and check_record(record, system, "svi").lower == 44
    )


def test_every_system_of_the_suite_has_a_form_on_record_and_the_folder_stays_small():
    for name in fixed_systems():
        digest = files._system_digest(sv.load_system(name))
        for form in ("svi", "mvi", "gsdp"):
            (file,) = records_folder().glob(f"*.{digest}.{form}.json")
            assert read_json(file).keys() & {"terms", "packed_terms"}, file
    assert sum(file.stat().st_size for file in records_folder().iterdir()) < 25e6


def test_the_list_of_slow_records_is_current():
    lines = (records_folder().parent / files.SLOW_RECORDS).read_text().splitlines()
    slow = [file for file in records_folder().iterdir() if b'"minor-weights"' in file.read_bytes()]
    digests = {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in slow}
    assert slow and {name: digest for digest, name in map(str.split, lines)} == digests


def test_a_slow_bound_is_taken_unchecked_only_as_shipped(tmp_path):
    system = sv.load_system("zoo-airtel")
    assert not stored_bounds(system, "svi").unchecked
    shipped = stored_bounds(system, "svi", skip_slow=True)
    assert shipped.unchecked and "taken as shipped" in shipped.origin
    file = files.record_files(system)["svi"]
    forged = file.read_text().replace(f'"bound": {shipped.lower}', f'"bound": {shipped.lower + 1}')
    (tmp_path / file.name).write_text(forged)
    with pytest.raises(Refused, match="it proves"):
        stored_bounds(system, "svi", tmp_path, skip_slow=True)


def test_verify_says_which_bounds_it_took_unchecked():
    quick = sv.verify("zoo-airtel", "locks", campaign=sv.Campaign(jobs=1))
    assert quick.verdict == "correct" and [check.kind for check in quick.checks] == ["slow record"]
    assert "Taken unchecked, as shipped: 1 slow lower bound" in " ".join(summary(quick))
    code, full = in_process("verify", "zoo-airtel", "-a", "locks", "-j", 1, "--recheck-all")
    assert code == 0 and [check["kind"] for check in full["checks"]] == ["record"]
    assert full["results"][0]["lower"] == quick.results[0].lower


def test_the_other_commands_say_so_too():
    table = sv.format_table(solved("zoo-airtel", "locks")).splitlines()
    said = [
        sv.minimize("zoo-airtel", "svi").origin,
        " ".join(sv.audit_table("zoo-airtel", table).notices),
        sv.explain("zoo-airtel", "split-merge").explanations[0].note,
    ]
    assert all("taken as shipped" in each for each in said)


@pytest.mark.slow
def test_verify_can_recheck_every_record_of_its_suite():
    run = sv.verify(suite="default", algorithms=["locks", "fast-mvi"], random=0, recheck_all=True)
    assert run.verdict == "correct" and "slow record" not in {check.kind for check in run.checks}


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(records_folder().iterdir()), ids=lambda file: file.name)
def test_every_record_holds(file):
    """``make verify`` rechecks only the forms that its algorithms give, and no slow bound."""
    assert check_record(read_json(file), None, None).lower >= 1
