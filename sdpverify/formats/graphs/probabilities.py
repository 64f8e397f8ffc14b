"""Finds the probabilities among the attributes of a network's nodes and links."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics, some
from ..files import located
from ..options import ReadOptions
from ..probabilities.headings import Meaning, doubt_of_scale, heading_of, typed_probability
from ..probabilities.lifetimes import failure_probability, quantity_of
from ..text.patterns import is_missing, is_number, pattern
from .raw import RawLink, RawNode

NO_PROBABILITY = pattern(
    r"(?i)(?:.*[ _-])?(?:id|key|index|no|nr|name|source|target|len|length|dist|distance|km|cost"
    r"|capacity|bandwidth|speed|delay|latency|hops|width|size|diameter|year|order)(?:[ _(\[].*)?"
    r"|[#xyzrgb]?",
    *("length (km)", "x"),
)
NOT_SHOWN = ("source", "target", "key", "id", "name", "directed", "graphics")


class AttributeReader:
    """Reads the attributes that the user names, or else those whose names say what they are."""

    def __init__(self, options: ReadOptions, diagnostics: Diagnostics) -> None:
        self._options, self._diagnostics = options, diagnostics
        self._asked: dict[str | None, Meaning] = {options.p_attribute: "p"}
        self._asked[options.q_attribute] = "q"
        self._asked.pop(None, None)
        self._values: dict[str, list[Fraction]] = {}
        self._typed: dict[str, list[str]] = {}
        self._rates: set[str] = set()

    def failures(self, parts: Iterable[tuple[str, RawNode | RawLink]]) -> dict[str, Fraction]:
        failures: dict[str, Fraction] = {}
        for name, part in parts:
            for key, value in part.attributes.items():
                meaning = self._meaning(str(key))
                if meaning is None or value is None or value == "":
                    continue
                with located(line=part.line):
                    try:
                        probability = typed_probability(str(value), heading_of(str(key)).unit)
                    except InputError as error:
                        raise InputError(f"{key!r} of {excerpt(name)}: {error.cause}") from None
                    failure = 1 - probability if meaning == "p" else probability
                    if abs(failures.setdefault(name, failure) - failure) > Fraction(1, 10**12):
                        cause = f"{excerpt(name)} has two probabilities that disagree"
                        raise InputError(f"{cause}; choose one with --column")
                self._values.setdefault(str(key), []).append(probability)
                self._typed.setdefault(str(key), []).append(str(value))
            if name not in failures and (of_rates := self._of_rates(part)) is not None:
                failures[name] = of_rates
        return failures

    def _of_rates(self, part: RawNode | RawLink) -> Fraction | None:
        options = self._options
        is_wanted = options.needs_probabilities or options.mission_time is not None
        cells = {str(k): str(v) for k, v in part.attributes.items() if is_number(str(v))}
        cells = {k: v for k, v in cells.items() if quantity_of(k) and options.column in (None, k)}
        if self._asked or not cells or not is_wanted:
            return None
        with located(line=part.line):
            failure = failure_probability(cells, options.mission_time, self._diagnostics)
        self._rates.update(() if failure is None else cells)
        self._diagnostics.column_taken |= options.column in self._rates
        return failure

    def _meaning(self, key: str) -> Meaning | None:
        said, column = heading_of(key), self._options.column
        if self._asked:
            return self._asked.get(key)
        if column is not None and column.casefold() == key.casefold() and not quantity_of(key):
            if said.meaning is None:
                cause = f"{key!r} does not say if it is a probability of working or of failing"
                raise InputError(f"{cause}; give --p-attribute or --q-attribute")
            self._diagnostics.column_taken = True
            return said.meaning
        if column is not None or not said.certain or key == "r":  # In a drawing, r is a radius.
            return None
        return said.meaning or "p"

    def report(
        self, nodes: Sequence[RawNode], links: Sequence[RawLink], naming: str | None
    ) -> None:
        """Report which attributes were read and which left out. Call it after ``failures``.

        ``naming`` is the attribute that gave the links their names.
        """
        if self._asked and not self._values:
            raise InputError(f"no node or link has the attribute {next(iter(self._asked))!r}")
        for key, values in sorted(self._values.items()):
            self._report_used(key, values)
        unused: dict[str, list[str]] = {}
        for link in links:
            for name, value in link.attributes.items():
                if str(name) not in self._values and str(value).strip() and value is not None:
                    unused.setdefault(str(name), []).append(str(value))
        unused = {key: cells for key, cells in unused.items() if key not in (naming, *self._rates)}
        if shown := [repr(key) for key in unused if key not in NOT_SHOWN]:
            self._diagnostics.leave_out(f"the links' {some(shown, 5)}")
        if self._options.needs_probabilities and not self._asked and not self._options.column:
            for key in self._possible_probabilities(nodes, unused)[:3]:
                self._warn_of_unused(key)

    def _possible_probabilities(
        self, nodes: Sequence[RawNode], unused_of_links: dict[str, list[str]]
    ) -> list[str]:
        """The unused attributes that the user may have meant as probabilities."""
        suspects = {
            str(key): [str(value)]
            for node in nodes
            for key, value in node.attributes.items()
            if str(key) not in (*self._values, *self._rates) and _is_telling(str(key))
        }
        if not self._values:
            suspects |= unused_of_links
        return [key for key, values in suspects.items() if _may_be_probabilities(key, values)]

    def _report_used(self, key: str, values: list[Fraction]) -> None:
        said, meaning = heading_of(key), self._meaning(key)
        verb = "working" if meaning == "p" else "failing"
        read = f"the attribute {key!r} was read as the probability of {verb}"
        unit = "" if said.unit == 1 else f", in units of {said.unit}"
        self._diagnostics.notices.append(read + unit)
        is_assumed = meaning == "p" and (said.meaning is None or len(key) == 1) and not self._asked
        if said.is_rate or said.meaning not in (None, meaning):
            self._diagnostics.warn(f"{read}, though its name says otherwise")
        elif doubt := doubt_of_scale(key, self._typed[key]):
            self._diagnostics.warn(doubt)
        elif meaning == "p" and said.unit != 1 and max(values) <= said.unit:
            self._diagnostics.warn(f"{read} in units of {said.unit}, which makes each tiny")
        elif is_assumed and max(values) < Fraction(1, 2):
            cause = f"{read}, yet is below 0.5 throughout; give --p-attribute or --q-attribute"
            self._diagnostics.warn(cause)

    def _warn_of_unused(self, key: str) -> None:
        if heading_of(key).is_rate:
            cause = f"{key!r} was left out, since a rate or a time is no probability; give"
            cause += " --mission-time, or -p or -q"
        else:
            cause = f"the numbers under {key!r} were left out; if they are probabilities, give"
            cause += f" --p-attribute or --q-attribute {key!r}, and otherwise -p or -q"
        self._diagnostics.warn(cause)


def _is_telling(key: str) -> bool:
    return len(key) > 1 and (heading_of(key).is_probability or heading_of(key).is_rate)


def _may_be_probabilities(key: str, values: list[str]) -> bool:
    values = [value for value in values if not is_missing(value)]
    if not values or not all(map(is_number, values)):
        return False
    if _is_telling(key):
        return True
    if NO_PROBABILITY.fullmatch(key) or all(
        re.fullmatch(r"[01](\.0*)?", value) for value in values
    ):
        return False
    return key != "label" or not all(map(str.isdigit, values))
