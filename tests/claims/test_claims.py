import json

import pytest

import sdpverify as sv
from sdpverify.claims.claim import Claim, count
from sdpverify.cli import main


def test_statuses():
    assert Claim("", 5, lambda: 5).judged().status == "reproduced"
    assert Claim("", 5, lambda: 4).judged().status == "differs"
    assert Claim("", 5, lambda: 4, fewer_is_better=True).judged().status == "bettered"
    assert Claim("", 5, lambda: 6, fewer_is_better=True).judged().status == "differs"
    assert Claim("", 5).judged().status == "not checkable"


def test_every_paper_is_covered_and_every_exception_has_a_reason(quick_claims):
    claims = quick_claims.claims
    assert len({claim.source for claim in claims}) == 5
    assert len({(claim.source, claim.claim) for claim in claims}) == len(claims)
    assert all(claim.reason for claim in claims if claim.status != "reproduced")
    assert {claim.status for claim in claims} == {
        "reproduced",
        "bettered",
        "differs",
        "not checkable",
    }


def test_the_published_orders_of_the_arpanet_give_the_published_counts(quick_claims):
    checked = [
        c for c in quick_claims.claims if "Table 4: CAREL" in c.claim or "4: KDH-88" in c.claim
    ]
    assert sorted(claim.measured for claim in checked) == [16, 16, 16, 17, 22, 23, 26]
    assert {claim.status for claim in checked} == {"reproduced"}


def test_the_order_h_gives_the_printed_list_and_its_count_on_abraham_is_not_hidden(quick_claims):
    by_name = {claim.claim: claim for claim in quick_claims.claims}
    assert by_name["Table 4: the order H is our decreasing-hamming"].status == "reproduced"
    assert by_name["Table 5: CAREL in the order H"].status == "differs"
    assert count("carel-like", "abraham", "hamming") == 52  # As released.


def test_the_thesis_own_networks_are_checked(quick_claims):
    own = [c for c in quick_claims.claims if "network 13" in c.claim or "network 14" in c.claim]
    assert [claim.measured for claim in own] == [[5, 6, 7], 1, 7, [4, 4, 6], 1, 6]


def test_a_claim_that_stops_agreeing_fails_against_a_baseline(write, quick_claims):
    saved = quick_claims.to_json()
    differing = next(claim for claim in saved["claims"] if claim["status"] == "differs")
    differing["status"] = "reproduced"
    report = sv.check_claims(quick=True, baseline=write("claims.json", json.dumps(saved)))
    assert report.verdict == "wrong" and len(report.regressions) == 1


@pytest.mark.slow
def test_disagreements_are_reported_as_they_are():
    by_name = {claim.claim: claim for claim in sv.check_claims().claims}
    assert by_name["Table 6, ladder 9: KDH"].measured == 4181
    assert by_name["Growth at n = 100, don't-care probability 0.9"].status == "differs"


def test_against_a_baseline_only_what_changed_is_shown(write, capsys, quick_claims):
    saved = quick_claims.to_json()
    withdrawn = next(claim for claim in saved["claims"] if claim["claim"].startswith("Table I is"))
    withdrawn["status"] = "reproduced"
    baseline = str(write("claims.json", json.dumps(saved)))
    assert main(["claims", "--quick", "--brief", "--baseline", baseline]) == 0
    printed = capsys.readouterr().out
    assert "Table I is" in printed and "1 changed" in printed and "differs" not in printed


def test_what_was_not_measured_on_the_papers_own_work_is_not_checkable(quick_claims):
    statuses = {claim.claim: claim.status for claim in quick_claims.claims}
    restored = [f"Table {number} is a disjoint form" for number in ("I", "II", "3")]
    guessed = [f"Table 1, network {number}: BT-03, KDH-88" for number in (2, 15)]
    ours = [f"{name} on Abraham's system" for name in ("Locks", "Wilson")]
    assert {statuses[claim] for claim in restored + guessed + ours} == {"not checkable"}
