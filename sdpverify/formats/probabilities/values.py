"""``read_probabilities``: reads a file of probabilities, and matches its names to a system's."""

from __future__ import annotations

import re
from fractions import Fraction

from sdpverify.errors import InputError, excerpt, suggestion
from sdpverify.model.probability import Number, decimal_text
from sdpverify.model.system import System

from ..diagnostics import Diagnostics, counted, refuse_warnings, some
from ..files import FilePath, located, plain
from ..foreign import refuse_foreign
from ..graphs.ends import with_values_named
from ..text.header import require_column
from ..text.latex import SUBSCRIPTS
from ..text.lines import Line
from ..text.patterns import is_missing, pattern
from ..text.source import read_source
from .headings import Heading, Meaning, heading_of, typed_probability
from .lifetimes import failure_probability, quantity_of
from .named_values import Context, NamedValue, NamedValues
from .reading import literal_values, values_in

_SYMBOL = pattern(r"(Pr|Prob|[pPqQrRAFU])(?:_?[(\[{](.+)[)\]}]|_?(.+))", "q1", "P(A)", "R_pump")


class ListedProbabilities(dict[str, Fraction]):
    """Probabilities by component, with ``read_as``, ``warnings`` and ``notices`` as on a System."""

    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()


def read_probabilities(
    path: FilePath,
    system: System,
    meaning: Meaning,
    *,
    column: str | None = None,
    sheet: str | None = None,
    strict: bool = False,
    partial: bool = False,
    literal: bool = False,
    mission_time: Number | None = None,
) -> ListedProbabilities:
    """Read the probabilities of a system's components from a file.

    Parameters
    ----------
    path : str or path
        Text, CSV, Markdown or ``.xlsx``, or ``"-"`` for standard input.
    system : System
        The system whose components to look for. The file may list others too.
    meaning : {"p", "q"}
        Whether the values are probabilities of working or of failing. A heading that says the
        opposite is refused.
    column, sheet : str, optional
        The column of values, and the sheet of a workbook, where there are several.
    strict : bool
        Whether a warning raises `InputError`.
    partial : bool
        Whether missing values come from elsewhere. If so, an unused name beside a missing
        one, which may be misspelt, is a warning and not an error.
    literal : bool
        Whether to detect nothing: each line is a name and a value.
    mission_time : number or str, optional
        As in ``100`` or ``"2y"``. It turns failure rates or mean times to failure into
        probabilities. Without it, they need times of repair, and give availabilities.

    Returns
    -------
    dict
        An exact fraction for each name, with the attributes ``read_as``, ``warnings`` and
        ``notices``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from sdpverify import load_system, read_probabilities
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "failures.csv")
    ...     _ = path.write_text("Component,Unavailability (%)\\na,2\\nb,5\\n")
    ...     read_probabilities(path, load_system("bridge"), "q")
    {'a': Fraction(1, 50), 'b': Fraction(1, 20)}
    """
    source = read_source(path, sheet)
    diagnostics = source.diagnostics()
    with located(source.file):
        if not literal:
            refuse_foreign(source.text)
        found = parse_probabilities(
            source.text, system, meaning, diagnostics, column, partial, literal, mission_time
        )
    if strict:
        refuse_warnings(diagnostics.warning_texts)
    values = ListedProbabilities(found)
    shown = some(f"{name} {decimal_text(value, 6)}" for name, value in found.items())
    verb = "working" if meaning == "p" else "failing"
    content = f"probabilities of {verb} for {counted(len(found), 'component')}: {shown}"
    values.read_as = (diagnostics.read_as(source.label, content),)
    values.warnings, values.notices = diagnostics.warning_texts, source.notices
    return values


def parse_probabilities(
    text: str,
    system: System,
    meaning: Meaning,
    diagnostics: Diagnostics,
    column: str | None = None,
    partial: bool = False,
    literal: bool = False,
    mission_time: Number | None = None,
) -> dict[str, Fraction]:
    names = {plain(name): name for name in system.names}
    context = Context(names, meaning, column, diagnostics, mission_time)
    if literal:
        found = literal_values(text, context)
    else:
        found = values_in(with_values_named(plain(text), system), context)
        names = _symbols(found.named_values, system, context) | names
    diagnostics.layout, named_values, heading, _ = found
    require_column(column, diagnostics)
    said = _checked(found, meaning, diagnostics)
    rate = heading.text if heading and quantity_of(heading.text) else ""
    may_be_rates = not (rate or said.is_probability or system.failure or system.unevaluated)
    if mission_time is not None and may_be_rates:
        cause = "the values were read as probabilities, with no use for --mission-time; head them"
        diagnostics.warn(f"{cause} 'Probability', or 'Failure rate (1/h)'")
    values: dict[str, Fraction] = {}
    unused = []
    for named in named_values:
        name = names.get(named.name) or names.get(re.sub(r"^(\d+)\.0$", r"\1", named.name))
        if name is None:
            unused.append(named)
        elif is_missing(named.value) or named.value == "NA":
            diagnostics.warn(f"{excerpt(name)} has no value", named.line)
        else:
            with located(line=named.line):
                probability = (
                    _of_rate(rate, named, context)
                    if rate
                    else typed_probability(named.value, said.unit)
                )
                if values.setdefault(name, probability) != probability:
                    raise InputError(f"{name!r} was given another probability above")
    lacking = [name for name in system.names if name not in values]
    covered = bool(values) and (partial or all(name in system.failure for name in lacking))
    covered = covered and not literal  # Under --literal, an error replaces the warning.
    _account_for(unused, lacking, covered, diagnostics)
    if not values:
        raise InputError("the file has no probabilities")
    if heading is not None and not rate:
        _check_sizes(named_values, list(values.values()), heading, meaning, diagnostics)
    return values


def _of_rate(heading: str, named: NamedValue, context: Context) -> Fraction:
    cells = dict([(heading, named.value), *named.repair])
    failure = failure_probability(cells, context.mission_time, context.diagnostics)
    if failure is None:
        cause = f"{excerpt(heading)} is a rate or a time, which is no probability; give failure"
        raise InputError(f"{cause} rates or MTTF with --mission-time, or beside a column MTTR")
    return failure if context.meaning == "q" else 1 - failure


def _symbols(listed: list[NamedValue], system: System, context: Context) -> dict[str, str]:
    """The component of each symbol like ``q1`` or ``P(A)``. Its letter must fit -p or -q."""
    names, found = {plain(name): name for name in system.names}, {}
    numbered = {re.sub(r"^[^\W\d]+(?=\d+$)", "", key): name for key, name in names.items()}
    names |= numbered if len(numbered) == len(names) else {}
    for line, symbol, *_ in listed if all(x.name not in context.names for x in listed) else ():
        parts = _SYMBOL.fullmatch(symbol.translate(SUBSCRIPTS))
        if parts and (name := names.get(parts[2].strip("'\" ") if parts[2] else parts[3])):
            found[symbol], letter = name, parts[1][0]
            # In a cut system, p is often the probability of the event, and P(A) always is.
            is_event = system.sense == "cuts" and (context.meaning == "q" or "(" in symbol)
            meaning = "q" if letter in "qQFU" or (letter in "pP" and is_event) else "p"
            if meaning != context.meaning:
                cause = f"{excerpt(symbol)} is a probability for -{meaning}, but the file was given"
                raise InputError(f"{cause} with -{context.meaning}; or list bare names", line=line)
    return found


def _checked(found: NamedValues, meaning: Meaning, diagnostics: Diagnostics) -> Heading:
    if (heading := found.heading) is None:
        return Heading()
    said, shown = heading_of(heading.text), excerpt(heading.text)
    if quantity_of(heading.text):
        said = Heading()
    elif said.is_rate:
        cause = f"{shown} speaks of a rate or a time, which is no probability; with --mission-time,"
        raise InputError(f"{cause} head it like 'Failure rate (1/h)'", line=heading.number)
    if said.meaning not in (None, meaning):
        cause = f"the header says {shown}, but the file was given with -{meaning}"
        # A title may speak of reliability, and a variable be called p, whatever the values are.
        if said.certain and (len(heading.text) > 1 or found.heads_a_column):
            raise InputError(cause, line=heading.number)
        if found.heads_a_column or not re.search("reliab", heading.text, re.I):
            diagnostics.warn(f"{cause}; if it is right, give -{said.meaning}", heading.number)
    diagnostics.layout += f", headed {shown}"
    return said


def _account_for(
    unused: list[NamedValue], lacking: list[str], covered: bool, diagnostics: Diagnostics
) -> None:
    if not unused:
        return
    listed = some(excerpt(named.name) for named in unused)
    diagnostics.leave_out(f"{counted(len(unused), 'name')} not in the system", listed)
    if lacking:
        hints = ((named, suggestion(named.name, lacking[:1000])) for named in unused[:100])
        named, hint = next((each for each in hints if each[1]), (unused[0], ""))
        cause = f"{excerpt(named.name)} is not a component, and there is no value for"
        cause += f" {some(map(repr, lacking))}{hint}"
        if not covered:
            raise InputError(cause, line=named.line)
        diagnostics.warn(cause, named.line)


def _check_sizes(
    named_values: list[NamedValue],
    values: list[Fraction],
    heading: Line,
    meaning: Meaning,
    diagnostics: Diagnostics,
) -> None:
    said, shown = heading_of(heading.text), excerpt(heading.text)
    signed = any(named.value.endswith(("%", "‰")) for named in named_values)
    if said.unit != 1 and meaning == "p" and max(values) <= said.unit and not signed:
        cause = f"as {shown} says, each value was divided by {1 / said.unit}, which makes it tiny"
        diagnostics.warn(f"{cause}; if they are fractions, take the unit off", heading.number)
    elif said.meaning is None and meaning == "p" and max(values) < Fraction(1, 10):
        cause = f"{shown} was read as the probability of working, yet is below 0.1 throughout"
        diagnostics.warn(f"{cause}; give -q, or head it 'Reliability'", heading.number)
