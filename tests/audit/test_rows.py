"""In a table with a row for each set, one slip blames one row."""

import random
from fractions import Fraction

import pytest
from support import in_process, solved, table_faults

import sdpverify as sv
from sdpverify.audit.single_edits import neighbours
from sdpverify.audit.stages import table_audits
from sdpverify.explanation.steps import find_steps
from sdpverify.formats.terms.writing import plain_style

ARPANET = sv.load_system("arpanet-modified")


def rows_of(system, algorithm):
    """Pairs of a minimal set and its terms, less that set."""
    terms = solved(system, algorithm).terms
    order, places = find_steps(system, terms)
    return [
        (members, [terms[i]._replace(true=terms[i].true ^ members) for i in own])
        for members, own in zip(order.sets, places, strict=True)
    ]


def printed(system, rows, layout="factors", meant=None):
    """The lines, and the first line of each row. ``meant`` has the sets that the terms repeat."""
    text, lines, starts = plain_style(system.names).text, [], []
    for (head, factors), (members, _) in zip(rows, meant or rows, strict=True):
        starts.append(len(lines) + 1)
        whole = [term._replace(true=term.true | members) for term in factors]
        cells = list(map(text, whole if layout == "in full" else factors))
        for part in zip(cells) if layout == "a line a term" else [cells]:
            lines.append("\t".join([text(sv.Term(head)), *part]))
    return lines, starts


def blamed(system, lines):
    table = sv.parse_table("\n".join(lines), system, notation="rows")
    *_, audit = table_audits(sv.Audit(system), table, [Fraction(1, 2)] * len(system.names))
    assert not table_faults(system, (audit.repaired or table.form).terms)
    return audit, [(fault.line, fault.kind, fault.set) for fault in audit.rows_at_fault]


@pytest.mark.parametrize(
    ("algorithm", "layout"),
    [("abraham", "factors"), ("soda", "factors"), ("soda", "in full"), ("soda", "a line a term")],
)
def test_one_slip_blames_one_row(algorithm, layout):
    system, rng = ARPANET, random.Random(0)
    rows, size = rows_of(system, algorithm), len(system.names)
    assert blamed(system, printed(system, rows, layout)[0])[1] == []
    for i, (members, factors) in enumerate(rows):
        names = system.names_of(members)

        lines, starts = printed(system, rows[:i] + rows[i + 1 :], layout)
        audit, found = blamed(system, lines)
        assert found == [(None, "missing", names)]
        assert all(row.holds for row in audit.rows)

        typo = members ^ 1 << rng.randrange(size)
        for head in filter(None, {typo, rng.choice(rows)[0]} - {members}):
            slipped = [*rows[:i], (head, factors), *rows[i + 1 :]]
            lines, starts = printed(system, slipped, layout, rows)
            own = range(starts[i], [*starts, len(lines) + 1][i + 1])
            assert blamed(system, lines)[1] == [(line, "head", names) for line in own]

        place = rng.randrange(len(factors))
        slips = [
            [term]
            for term in neighbours(factors[place], size, "svi" if algorithm == "abraham" else "mvi")
            if not term.support() & members
        ]
        for slip in [*rng.sample(slips, min(len(slips), 1)), *[[]] * (len(factors) > 1)]:
            changed = [*factors[:place], *slip, *factors[place + 1 :]]
            lines, starts = printed(system, [*rows[:i], (members, changed), *rows[i + 1 :]], layout)
            audit, found = blamed(system, lines)
            if audit.verdict == "wrong":
                ((line, kind, meant),) = found
                assert (kind, meant) == ("terms", names)
                assert starts[i] <= line < [*starts, len(lines) + 1][i + 1]


def test_three_slips_blame_three_rows_and_say_what_each_should_be(write):
    table = write("t.csv", "Path,Terms\na b d,1\nb e,~a + a ~d\na c e,~b\n")
    code, audit = in_process("audit", "bridge", table)
    keys = ("line", "kind", "set", "terms")
    assert code == 1 and [[row[key] for key in keys] for row in audit["rows_at_fault"]] == [
        [2, "head", ["a", "d"], ["a d"]],
        [4, "terms", ["a", "c", "e"], ["a c e ~b ~d"]],
        [None, "missing", ["b", "c", "d"], ["b c d ~a ~e"]],
    ]


def test_a_wrong_head_over_most_of_the_terms_does_not_change_how_they_are_read():
    lines = ["a\ta", "b\tb ~a", "c e\tc d ~a ~b ~e ~f\tc d f ~a ~b ~e\tc d e ~a ~b"]
    system = sv.from_sets(["a", "b", "cd", "abef"])
    audit, found = blamed(system, lines)
    assert (audit.verdict, found) == ("correct", [(3, "head", ("c", "d"))])


def test_a_column_of_remainders_is_left_out():
    lines = [
        "Path;Relative complements;Terms",
        "ad;;1",
        "be;ad;(ad)'",
        "ace;b, d;b'd'",
        "bcd;a, e;a'e'",
    ]
    audit = sv.audit_table("bridge", lines)
    assert (audit.verdict, audit.count, audit.warnings) == ("correct", 4, ())


def test_a_row_that_is_typed_twice_should_go():
    lines = printed(ARPANET, rows_of(ARPANET, "kdh"))[0]
    audit, found = blamed(ARPANET, [*lines[:9], lines[4], *lines[9:]])
    assert [each[:2] for each in found] == [(10, "terms")] and audit.rows_at_fault[0].terms == ()


@pytest.mark.parametrize("algorithm", ["locks", "split-merge", "pivot-gsdp"])
def test_a_right_table_whose_heads_are_only_common_factors_has_no_row_at_fault(algorithm):
    system = sv.load_system("abraham")
    lines = sv.format_table(solved(system, algorithm), "rows").splitlines()[1:]
    assert blamed(system, lines)[1] == []
    i = max(i for i, line in enumerate(lines) if "~" in line)
    lines[i] = lines[i].replace("~", "", 1)
    audit, found = blamed(system, lines)
    assert audit.verdict == "wrong" and {line for line, *_ in found} <= {i + 1}
