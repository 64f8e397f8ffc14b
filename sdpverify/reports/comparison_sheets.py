"""Turns the comparisons of ``verify --against`` into a table and sentences, for every report."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sdpverify.formats.diagnostics import counted
from sdpverify.verification.comparison import LEVEL, UNRANKED, Comparison
from sdpverify.verification.results import Verification

from .sheets import Sheet
from .verify_sheets import ratio_text

NameOf = Callable[[str], str]

ALL_KINDS = "all"
_FEWEST_DIFFERENCES = 6
"""With five, the smallest two-sided p is 2 / 2**5, which is over the level."""


def p_text(p: float | None) -> str:
    """Two digits, or as many as show on which side of the level it lies."""
    if p is None:
        return ""
    if p < 0.001:
        return "<0.001"
    texts = (f"{p:#.{digits}g}" for digits in range(2, 18))
    return next(text for text in texts if (float(text) < LEVEL) == (p < LEVEL))


def interval_text(each: Comparison, between: str = " to ") -> str:
    return between.join(map(ratio_text, each.interval or ()))


def finding(each: Comparison) -> str:
    if each.wrong or each.p is None:
        return "no conclusion"
    return f"{each.leans} terms" if each.significant else "not significant"


def with_kinds(each: Comparison) -> list[Comparison]:
    """The comparison, and those by kind unless there is just one kind."""
    return [each, *each.by_kind] if len(each.by_kind) > 1 else [each]


def is_corrected(run: Verification) -> bool:
    return sum(len(with_kinds(each)) for each in run.comparisons) > 1


def method_note(run: Verification) -> str:
    note = (
        "A win is a system with fewer terms. The ratio is the geometric mean of the terms over the "
        "other's, with a 95% percentile bootstrap interval. The test is the two-sided Wilcoxon "
        f"signed-rank test on the log ratios, at the level {LEVEL}."
    )
    if is_corrected(run):
        note += " Holm's correction takes the tests on all systems as one family, and those by kind"
        note += " as another."
    return note


def comparison_sheet(run: Verification) -> Sheet:
    corrected = is_corrected(run)
    rows = [
        (
            *(each.algorithm, each.kind or ALL_KINDS, each.wins, each.ties, each.losses),
            *(ratio_text(each.ratio), interval_text(each), p_text(each.p)),
            *([p_text(each.p_holm)] if corrected else []),
            finding(each),
        )
        for whole in run.comparisons
        for each in with_kinds(whole)
    ]
    headers = ["algorithm", "systems", "wins", "ties", "losses", "ratio", "95% interval", "p"]
    headers += ["Holm's p", "finding"] if corrected else ["finding"]
    title = "".join(f"Against {each.against}" for each in run.comparisons[:1])
    return Sheet(title, headers, rows, method_note(run), name_columns=2)


def conclusions(run: Verification) -> list[str]:
    return [*(conclusion(run, each) for each in run.comparisons), *unranked_note(run)]


def conclusion(run: Verification, each: Comparison, name_of: NameOf = str) -> str:
    """What may be concluded from the comparison, and the systems that it left out."""
    sentences = [_verdict(each, name_of, several=len(run.comparisons) > 1)]
    forms = {standing.algorithm: standing.form for standing in run.ranking}
    one, other = forms.get(each.algorithm), forms.get(each.against)
    if one and other and one != other:
        sentences.append(f"They write different forms, {one.upper()} and {other.upper()}.")
    return " ".join([*sentences, *_left_out(each, name_of)])


def unranked_note(run: Verification) -> Iterator[str]:
    if run.comparisons and run.unranked:
        yield f"Left out, since {UNRANKED}: {counted(len(run.unranked), 'system')}."


def _verdict(each: Comparison, name_of: NameOf, several: bool) -> str:
    one, other = name_of(each.algorithm), name_of(each.against)
    if each.wrong:
        wrong = " and ".join(map(name_of, each.wrong))
        return f"Nothing can be concluded about {one} and {other}, since {wrong} gave wrong forms."
    if each.p is None:
        return f"There is no system on which {one} and {other} can be compared."
    systems = counted(each.systems, "system")
    if each.ties == each.systems:
        return f"{one} and {other} tie on every system, so the difference is not significant."
    p = p_text(each.p_holm)
    test = f"p {'< ' + p[1:] if p.startswith('<') else '= ' + p}"
    test += " after Holm's correction" if several else ""
    if each.significant:
        return f"On {systems}, {one} has significantly {each.leans} terms than {other} ({test})."
    text = f"On {systems}, the difference between {one} and {other} is not significant ({test})."
    if each.wins + each.losses < _FEWEST_DIFFERENCES:
        text += f" The test needs at least {_FEWEST_DIFFERENCES} systems on which they differ."
    return text


def _left_out(each: Comparison, name_of: NameOf) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for system, reason, algorithm, _ in each.left_out:
        if reason != UNRANKED:
            named = reason if algorithm is None else name_of(algorithm) + reason[len(algorithm) :]
            by_reason.setdefault(named, []).append(system)
    return (f"Left out, since {why}: {', '.join(names)}." for why, names in by_reason.items())
