"""``format_table``: writes terms in any of the ``NOTATIONS``, all of which can be read back."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from sdpverify.errors import InputError, suggestion
from sdpverify.model.bits import indices, lower_half
from sdpverify.model.system import Sense
from sdpverify.model.terms import Form, Term, narrowest_kind, negation

from ..escapes import delimited, latex_escaped, markdown_escaped
from ..files import plain
from .names import Vocabulary, is_bare, is_word

_MaskText = Callable[[int], str]


@dataclass(frozen=True)
class Style:
    """How a notation writes a term. Without ``or_sign``, an "or" is a negated product."""

    names: Sequence[str]
    negated: Sequence[str]
    not_all: str
    and_sign: str = " "
    or_sign: str | None = " | "
    one: str = "1"

    def text(self, term: Term) -> str:
        true, false, groups, nested = term
        plain, negated, grouped, low, high = self._factor_texts
        text = (
            f"{plain(true & low)}{plain(true & high)}"
            f"{negated(false & low)}{negated(false & high)}{grouped(groups)}"
        )
        if nested:
            text += "".join(self._nested(inner) + self.and_sign for inner in nested)
        return text.removesuffix(self.and_sign) or self.one

    @cached_property
    def _factor_texts(
        self,
    ) -> tuple[_MaskText, _MaskText, Callable[[tuple[int, ...]], str], int, int]:
        """Cached functions that write plain names, negated names and groups, and two masks.

        The masks pick the low and high half of a term's names. Halves recur far more often than
        whole terms, so caching them makes a long form quick to write.
        """
        sign, pattern, one, remembered = self.and_sign, self.not_all, self.one, lru_cache(1 << 16)

        def mask_text(names: Sequence[str]) -> _MaskText:
            signed = [name + sign for name in names].__getitem__
            return remembered(lambda mask: "".join(map(signed, indices(mask))))

        product, low = mask_text(self.names), lower_half(len(self.names))

        def grouped(groups: tuple[int, ...]) -> str:
            products = (product(group).removesuffix(sign) or one for group in groups)
            return "".join(pattern.format(each) + sign for each in products)

        return product, mask_text(self.negated), remembered(grouped), low, ~low

    def _nested(self, inner: Term) -> str:
        options = [negation(Term(inner.true))] if inner.true else []
        options += [Term(1 << i) for i in indices(inner.false)]
        options += [*map(Term, inner.groups), *inner.nested]
        if self.or_sign is None or len(options) < 2:
            return self.not_all.format(self.text(inner))
        return "(" + self.or_sign.join(map(self.text, options)) + ")"


def _quoted(names: Sequence[str]) -> list[str]:
    known = set(names)
    # A reader takes curly quotation marks for straight ones.
    straight = (plain(name) if '"' in plain(name) else name for name in names)
    return [n if is_bare(n, known) else '"' + n.replace('"', '""') + '"' for n in straight]


def plain_style(names: Sequence[str], negated: str = "~{}", not_all: str = "~({})") -> Style:
    """Our own notation, or with other patterns one of its close relatives."""
    written = _quoted(names)
    one = "()" if "1" in names else "1"
    return Style(written, [negated.format(name) for name in written], not_all, one=one)


def term_strings(form: Form) -> list[str]:
    """The terms in our notation, such as ``a c ~(b k) ~d``."""
    return list(map(plain_style(form.names).text, form.terms))


def _overbar_style(names: Sequence[str]) -> Style:
    base = plain_style(names, "¬{}", "¬({})")
    barred = [
        "".join(char + "\u0305" for char in name) if name.isalnum() and is_word(name) else other
        for name, other in zip(names, base.negated, strict=True)
    ]
    return Style(base.names, barred, base.not_all, or_sign=" ∨ ", one=base.one)


def latex_style(names: Sequence[str]) -> Style:
    def written(name: str) -> str:
        if indexed := re.fullmatch(r"([a-zA-Z])([0-9]*)", name):
            return f"{indexed[1]}_{{{indexed[2]}}}" if indexed[2] else name
        return f"\\mbox{{{latex_escaped(name)}}}"

    typeset = [written(name) for name in names]
    negated = [f"\\overline{{{name}}}" for name in typeset]
    one = "\\top" if "1" in names else "1"
    return Style(typeset, negated, "\\overline{{{}}}", "\\,", " \\vee ", one)


def _probability_style(names: Sequence[str], sense: Sense) -> Style:
    true, false = "pq" if sense == "paths" else "qp"
    written = [name if name.isdigit() else f"_{name}" for name in _quoted(names)]
    return Style([true + n for n in written], [false + n for n in written], "(1-{})", "*", None)


def _lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _rows(form: Form) -> str:
    style = plain_style(form.names)
    rows: list[list[str]] = []
    path = -1
    for term in form.terms:
        if path & ~term.true or not path:
            path = term.true
            rows.append([style.text(Term(path))])
        rows[-1].append(style.text(term._replace(true=term.true & ~path)))
    return _lines("\t".join(row[:1] if row[1:] == [style.one] else row) for row in rows)


def _codes(
    term: Term, width: int, true: str, absent: str, group: Callable[[int], object]
) -> list[str]:
    codes = [true if term.true >> i & 1 else absent for i in range(width)]
    for number, members in enumerate([*(1 << i for i in indices(term.false)), *term.groups], 1):
        for i in indices(members):
            codes[i] = str(group(number))
    return codes


def _cubes(form: Form) -> list[str]:
    return ["".join(_codes(term, len(form.names), "1", "-", lambda _: 0)) for term in form.terms]


def _pla(form: Form) -> str:
    names = " ".join(" ".join(_quoted(form.names)).split())
    # Berkeley ABC aborts on quotes. With no .ilb, the columns are read in the order of the names.
    head = [f".i {len(form.names)}", ".o 1", ("# inputs: " if '"' in names else ".ilb ") + names]
    return _lines([*head, f".p {len(form)}", *(f"{cube} 1" for cube in _cubes(form)), ".e"])


def _group_coded(form: Form, true: str, absent: str, sign: int) -> str:
    rows = (_codes(term, len(form.names), true, absent, sign.__mul__) for term in form.terms)
    return _lines(map(" ".join, rows))


def _signed(form: Form) -> str:
    def items(term: Term) -> list[object]:
        literals = [numbers[i] for i in indices(term.true)]
        literals += [-numbers[i] for i in indices(term.false)]
        return [*literals, *map(items, map(Term, term.groups)), *map(items, term.nested)]

    labels = Vocabulary(form.names, None).numbers()
    if any(label != str(int(label)) or label == "0" for label in labels):
        raise InputError("signed integers cannot write names numbered from 0 or with leading zeros")
    numbers = [int(label) for label in labels]
    return "[\n" + ",\n".join(json.dumps(items(term)) for term in form.terms) + "\n]\n"


def _numbered(form: Form) -> list[tuple[object, str]]:
    return [("no", "term"), *enumerate(term_strings(form), 1)]


def _markdown(form: Form) -> str:
    head, *rows = (f"| {number} | {markdown_escaped(text)} |" for number, text in _numbered(form))
    return _lines([head, "|---|---|", *rows])


def _latex(form: Form) -> str:
    terms = map(latex_style(form.names).text, form.terms)
    return "\\begin{align*}\n& " + " \\\\\n&+ ".join(terms) + "\n\\end{align*}\n"


def _styled(form: Form, style: Style) -> str:
    return _lines(map(style.text, form.terms))


_WRITERS: dict[str, Callable[[Form, Sense], str]] = {
    "ours": lambda form, _: _lines(term_strings(form)),
    "bang": lambda form, _: _styled(form, plain_style(form.names, "!{}", "!({})")),
    "prime": lambda form, _: _styled(form, plain_style(form.names, "{}'", "({})'")),
    "not-sign": lambda form, _: _styled(form, plain_style(form.names, "¬{}", "¬({})")),
    "overbar": lambda form, _: _styled(form, _overbar_style(form.names)),
    "latex": lambda form, _: _latex(form),
    "sum": lambda form, _: _lines([" + ".join(term_strings(form))]),
    "rows": lambda form, _: _rows(form),
    "matrix": lambda form, _: _lines(_cubes(form)),
    "pla": lambda form, _: _pla(form),
    "groups-zero-works": lambda form, _: _group_coded(form, "0", "-1", 1),
    "groups-zero-absent": lambda form, _: _group_coded(form, "1", "0", -1),
    "signed": lambda form, _: _signed(form),
    "probability": lambda form, sense: _styled(form, _probability_style(form.names, sense)),
    "markdown": lambda form, _: _markdown(form),
    "csv": lambda form, _: delimited(_numbered(form)),
    "tsv": lambda form, _: delimited(_numbered(form), "\t"),
}
NOTATIONS = tuple(_WRITERS)
# Detection could mistake these, so a comment in the file names them.
_ANNOUNCED = ("rows", "matrix", "groups-zero-works", "groups-zero-absent", "signed", "probability")


def format_table(form: Form, notation: str = "ours", sense: Sense = "paths") -> str:
    """The form as text that ``parse_table`` reads back.

    Parameters
    ----------
    form : Form
    notation : str
        Such as ``ours``, ``prime``, ``overbar``, ``latex``, ``matrix`` or ``csv``. One that cannot
        hold the form's terms raises InputError.
    sense : {"paths", "cuts"}
        Matters only for p and q.

    Examples
    --------
    >>> import sdpverify as sv
    >>> form = sv.parse_table("a + b ~a", sv.from_sets(["a", "b"])).form
    >>> print(sv.format_table(form, "prime"), end="")
    a
    b a'
    """
    if notation not in _WRITERS:
        raise InputError(f"there is no notation {notation!r}{suggestion(notation, NOTATIONS)}")
    kind = narrowest_kind(form.terms)
    too_rich = ("mvi", "gsdp") if notation in ("matrix", "pla") else ("gsdp",)
    if kind in too_rich and notation.startswith(("matrix", "pla", "groups")):
        raise InputError(f"the notation {notation!r} cannot hold {kind} terms")
    heading = f"# notation: {notation}\n" if notation in _ANNOUNCED else ""
    return heading + _WRITERS[notation](form, sense)
