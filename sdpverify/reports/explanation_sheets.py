"""Turns an explanation into sentences and tables, which the terminal and all reports share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest

from sdpverify.explanation.results import Explanation, ExplanationReport, Names, Step
from sdpverify.formats.diagnostics import counted
from sdpverify.formats.terms.writing import Style, plain_style
from sdpverify.model.bits import mask_of
from sdpverify.model.system import System
from sdpverify.model.terms import Term

from .plain_formats import runs
from .sheets import Sheet, witness_text

MOST_WORST = 5
_REMAINDERS_WIDTH = 26
_STEPS_NOTE = (
    "A step is its set, and none of the earlier sets: that is, none of its remainders. "
    "Each term is to be multiplied by its step's set."
)


class Writer:
    """Writes sets and terms in one style. ``cell`` marks the text, as LaTeX or as HTML."""

    def __init__(self, system: System, style: Style, cell: Callable[[str], str] = str) -> None:
        self._place = {name: i for i, name in enumerate(system.names)}
        self._style, self._cell = style, cell

    def _mask(self, names: Names) -> int:
        return mask_of(map(self._place.__getitem__, names))

    def sets(self, *sets: Names) -> str:
        return self._cell(", ".join(self._style.text(Term(self._mask(each))) for each in sets))

    def terms(self, terms: Sequence[Term], step: Step | None = None) -> Iterator[str]:
        """The terms, less the names of the step's set, as the papers print them."""
        others = ~self._mask(step.set if step else ())
        return (self._cell(self._style.text(t._replace(true=t.true & others))) for t in terms)


def plain_writer(system: System) -> Writer:
    return Writer(system, plain_style(system.names))


def title(report: ExplanationReport) -> str:
    return f"{' and '.join(each.algorithm for each in report.explanations)} on {report.system.name}"


def summary(report: ExplanationReport) -> list[str]:
    lines = [line for each in report.explanations for line in summary_of(each, report.system)]
    return [*lines, *parting_lines(report)]


def summary_of(found: Explanation, system: System) -> list[str]:
    """The lines that sum up one form."""
    size = "no form" if found.count is None else counted(found.count, f"{found.kind} term")
    notes = [f"Note: {found.note}."] if found.note else []
    if found.verdict == "wrong":
        faults = [f"{f.kind}: {f.message} ({witness_text(system, f)})" for f in found.faults]
        advice = "Only a right form can be explained; 'sdpverify audit' repairs a table."
        return [f"{found.algorithm}: {size}, wrong.", *faults, advice]
    if found.verdict != "correct":
        return [f"{found.algorithm}: {size}, undecided.", *notes]
    steps = f", in {counted(len(found.steps), 'step')}" if found.set_by_set else ""
    lines = [f"{found.algorithm}: {size}, proved right{steps}.", *_excess_lines(found)]
    if found.regrouped:
        lines.append("The form does not list its terms step by step; here they are sorted so.")
    if found.set_by_set:
        lines += _loss_lines(found)
    elif found.set_by_set is not None:
        lines.append(f"It does not go set by set, so it has no order to blame: {found.reason}.")
    if found.mergeable:
        one, other = found.mergeable[0]
        pairs = counted(len(found.mergeable), "pair of terms differs", "pairs of terms differ")
        lines.append(
            f"{pairs} only in one bar, as {one} and {other} do. Each pair could be one term."
        )
    return [*lines, *notes]


def _excess_lines(found: Explanation) -> list[str]:
    count, best, lower = found.count, found.best_known, found.lower
    if count is None or best is None:
        return []
    if count == lower:
        return [f"That is the minimum of any {found.kind} form."]
    bound = f"; no form has fewer than {lower:,}" if lower else ""
    if count == best:
        return [f"No shorter {found.kind} form was found{bound}."]
    if best == lower:
        return [f"That is {count - best:,} over the minimum, {best:,}."]
    return [f"That is {count - best:,} over the best known, {best:,}{bound}."]


def _loss_lines(found: Explanation) -> list[str]:
    if found.count == found.lower:
        return []
    best, lower, total = found.best_for_order, found.lower_for_order, len(found.steps)
    if best == lower:
        at_least = at_most = ""
        proof = "and no fewer"
    else:
        at_least, at_most = "at least ", "at most "
        proved = sum(step.proved for step in found.steps)
        proof = f"and no fewer than {lower:,} ({proved:,} of {total:,} steps are proved)"
    lost = f"{at_least}{found.lost_by_negation:,}"
    if not found.lost_by_negation:
        lost = "nothing that we can find" if at_least else "nothing"
    lines = [f"The negation lost {lost}: in this order {best:,} terms would do, {proof}."]
    if found.lost_by_order:
        needs = "saving those takes another order, or a form that does not go set by set"
        why = "if the open steps cannot be shortened, " * bool(at_most) + needs
        lines.append(f"The order lost {at_most}{found.lost_by_order:,}: {why}.")
    elif found.lost_by_order is not None:
        is_minimal = found.best_known == found.lower
        lines.append(f"The order lost nothing{'' if is_minimal else ' that we can find'}.")
    return lines


def parting_lines(report: ExplanationReport) -> list[str]:
    if len(report.explanations) != 2 or report.verdict != "correct":
        return []
    one, other = report.explanations
    if report.parting is None:
        return ["They do not both go set by set, so only their totals can be compared."]
    order, terms = report.parting
    if terms is None:
        return ["The two forms are the same."]
    lines = ["They take the sets in the same order."]
    if order is not None:
        first, second = ("{" + " ".join(each.steps[order - 1].set) + "}" for each in (one, other))
        lines = [
            f"Their orders part at step {order}: {one.algorithm} takes {first}, "
            f"and {other.algorithm} takes {second}."
        ]
    if terms != order:
        counts = " and ".join(f"{len(each.steps[terms - 1].terms):,}" for each in (one, other))
        lines.append(f"Their terms part at step {terms}, where they have {counts}.")
    return lines


def fewest_text(lower: int | None, best: int | None) -> str | None:
    """One number if it is proved, and otherwise the range."""
    if best is None:
        return None
    return f"{best:,}" if lower == best else f"{lower or 1:,} to {best:,}"


def total_sheet(report: ExplanationReport) -> Sheet:
    rows = [
        (
            each.algorithm,
            each.kind,
            each.count,
            fewest_text(each.lower_for_order, each.best_for_order),
            fewest_text(each.lower, each.best_known),
            each.lost_by_negation,
            each.lost_by_order,
        )
        for each in report.explanations
    ]
    headers = (
        "of",
        "form",
        "terms",
        "fewest in its order",
        "fewest",
        "negation lost",
        "order lost",
    )
    unproved = [
        f"{e.algorithm} is {e.verdict}." for e in report.explanations if e.verdict != "correct"
    ]
    return Sheet(f"Totals for {report.system.name}", headers, rows, " ".join(unproved))


def worst_sheet(found: Explanation, write: Writer) -> Sheet:
    """The steps that lose most, each with its terms beside the shorter ones."""
    rows: list[tuple[object, ...]] = []
    for number in found.worst_steps[:MOST_WORST]:
        step = found.steps[number - 1]
        is_short = len(step.terms) <= 2 * MOST_WORST
        own, shorter = (
            write.terms(terms, step) if is_short else [counted(len(terms), "term")]
            for terms in (step.terms, step.shortest)
        )
        rows += zip_longest([number], [write.sets(step.set)], [step.lost], own, shorter)
    more = len(found.worst_steps) - MOST_WORST
    note = f"{counted(more, 'more step loses', 'more steps lose')} terms." if more > 0 else ""
    headers = ("step", "set", "lost", "terms", "could be")
    return Sheet(f"The steps of {found.algorithm} that lose most", headers, rows, note)


def step_sheet(found: Explanation, write: Writer, most_rows: int | None) -> Sheet:
    """A row for each term. Past ``most_rows``, the note says that the table is cut."""

    def rows() -> Iterator[tuple[object, ...]]:
        for number, step in enumerate(found.steps, 1):
            widths = [len(" ".join(names)) + 2 for names in step.remainders]
            lines = runs(widths, _REMAINDERS_WIDTH)
            yield from zip_longest(
                [number],
                [write.sets(step.set)],
                (write.sets(*(step.remainders[i] for i in line)) for line in lines),
                write.terms(step.terms, step),
                [len(step.terms)],
                [fewest_text(step.lower, step.best)],
            )

    headers = ("step", "set", "minimal remainders", "terms", "count", "fewest")
    sheet = Sheet(f"The steps of {found.algorithm}", headers, [], _STEPS_NOTE, len(headers))
    return _cut(sheet, rows(), most_rows)


def term_sheet(found: Explanation, write: Writer, most_rows: int | None) -> Sheet:
    """The terms of a right form that has no steps."""
    has_no_steps = found.form and found.verdict == "correct" and not found.set_by_set
    rows = enumerate(write.terms(found.form.terms if found.form and has_no_steps else ()), 1)
    return _cut(Sheet(f"The terms of {found.algorithm}", ("no.", "term"), []), rows, most_rows)


def set_sheet(found: Explanation, write: Writer) -> Sheet:
    """For a form that has no steps: the sets that have the most terms."""
    heaviest = sorted(found.terms_by_set, key=lambda each: -each[1])[:MOST_WORST]
    rows = [(write.sets(names), count) for names, count in heaviest if count > 1]
    note = (
        f"Each of the {len(found.terms_by_set):,} minimal sets needs a term. "
        "A term counts for the first one that it names."
    )
    return Sheet(f"The sets with most terms of {found.algorithm}", ("set", "terms"), rows, note)


def side_by_side_sheet(report: ExplanationReport, write: Writer, most_rows: int | None) -> Sheet:
    """Each set with its step in both forms, in the order of the first."""
    if report.parting is None:
        return Sheet("", (), [])
    one, other = report.explanations
    numbers = {step.set: number for number, step in enumerate(other.steps, 1)}

    def rows() -> Iterator[tuple[object, ...]]:
        for number, step in enumerate(one.steps, 1):
            twin = other.steps[numbers[step.set] - 1]
            yield from zip_longest(
                [write.sets(step.set)],
                [number],
                write.terms(step.terms, step),
                [numbers[step.set]],
                write.terms(twin.terms, twin),
                [f"{len(step.terms):,} : {len(twin.terms):,}"],
            )

    headers = ("set", "A's step", "A's terms", "B's step", "B's terms", "A : B")
    heading = f"Side by side: A is {one.algorithm}, and B is {other.algorithm}"
    return _cut(Sheet(heading, headers, [], "", len(headers)), rows(), most_rows)


def _cut(sheet: Sheet, rows: Iterator[Sequence[object]], most: int | None) -> Sheet:
    shown, note = list(islice(rows, most)), sheet.note
    if next(rows, None) is not None:
        note = f"{note} Only the first {most:,} lines are shown; --csv and --json have all.".strip()
    return sheet._replace(rows=shown, note=note)


def explanation_sheets(
    report: ExplanationReport, write: Writer, most_rows: int | None
) -> list[Sheet]:
    """The tables that are meant for people, the summaries first."""
    found = report.explanations
    return [
        *([total_sheet(report)] if len(found) > 1 else []),
        side_by_side_sheet(report, write, most_rows),
        *(sheet(each, write) for each in found for sheet in (worst_sheet, set_sheet)),
        *(sheet(each, write, most_rows) for each in found for sheet in (step_sheet, term_sheet)),
    ]


def data_sheet(report: ExplanationReport) -> Sheet:
    """For programs: a row for each step, with its terms in full; or else a row for each term."""
    rows: list[tuple[object, ...]] = []
    write = plain_writer(report.system)
    for found in report.explanations:
        head = (found.algorithm, found.verdict)
        for number, step in enumerate(found.steps, 1):
            sets = (write.sets(step.set), write.sets(*step.remainders))
            terms = " + ".join(write.terms(step.terms))
            rows.append((*head, number, *sets, terms, len(step.terms), step.best, step.proved))
        if not found.steps:
            form = found.form
            texts = map(plain_style(form.names).text, form.terms) if form else [None]
            rows += [(*head, None, None, None, text, None, None, None) for text in texts]
    headers = (
        "algorithm",
        "verdict",
        "step",
        "set",
        "remainders",
        "terms",
        "count",
        "best",
        "proved",
    )
    return Sheet("", headers, rows)
