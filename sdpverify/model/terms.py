"""``Term``, one product of a disjoint form, and ``Form``, a list of them; with their algebra.

Every and/or/not formula can be written with "and" and "not" alone, so one recursive product type
serves all three forms. Nothing here refuses a term that repeats a name: that is for the oracle.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .bits import indices, scatter, singles, union
from .display import NotebookView

FormKind = Literal["svi", "mvi", "gsdp"]
FORM_KINDS: tuple[FormKind, ...] = ("svi", "mvi", "gsdp")


class Term(NamedTuple):
    """A product over bit masks, in which bit ``i`` stands for the system's ``names[i]``.

    It holds when all of ``true`` are true, all of ``false`` are false, no mask of ``groups`` is
    wholly true, and no term of ``nested`` holds.

    Attributes
    ----------
    true, false : int
    groups : tuple of int
        Only in mvi and gsdp forms.
    nested : tuple of Term
        Only in gsdp forms.

    Examples
    --------
    Over the names a, b and c, this is ``a ~(b c)``.

    >>> import sdpverify as sv
    >>> term = sv.Term(true=0b001, groups=(0b110,))
    >>> term.holds(0b011), term.holds(0b111)
    (True, False)
    """

    true: int = 0
    false: int = 0
    groups: tuple[int, ...] = ()
    nested: tuple[Term, ...] = ()

    def holds(self, state: int) -> bool:
        """Whether the term is true when exactly the components in ``state`` are."""
        return (
            state & self.true == self.true
            and not state & self.false
            and all(state & group != group for group in self.groups)
            and not any(inner.holds(state) for inner in self.nested)
        )

    def support(self) -> int:
        """The components that the term mentions."""
        true, false, groups, nested = self
        names = true | false
        for group in groups:
            names |= group
        return names | union(map(Term.support, nested)) if nested else names

    def mentions(self) -> int:
        """How often the term names a component, with repeats counted."""
        true, false, groups, nested = self
        count = true.bit_count() + false.bit_count()
        for group in groups:
            count += group.bit_count()
        return count + sum(map(Term.mentions, nested)) if nested else count

    def is_well_formed(self, size: int) -> bool:
        """Whether the term names only the first ``size`` components, and none of them twice."""
        true, false, groups, nested = self
        if nested:
            names = self.support()
            return not names >> size and self.mentions() == names.bit_count()
        names, total = true | false, true + false
        for group in groups:
            names |= group
            total += group
        return names == total and not names >> size  # Sum equals union only if no bit repeats.


ALWAYS = Term()
NEVER = Term(nested=(ALWAYS,))


def negation(term: Term) -> Term:
    true, false, groups, nested = term
    if not (false or groups or nested) and true:
        return Term(groups=(true,)) if true & (true - 1) else Term(false=true)
    if not true and false.bit_count() + len(groups) + len(nested) == 1:
        return nested[0] if nested else Term(true=false or groups[0])
    return Term(nested=(term,))


def product(factors: Iterable[Term]) -> Term:
    """The conjunction. A literal given twice stays twice, so that the oracle can see it."""
    true = false = 0
    groups: list[int] = []
    nested: list[Term] = []
    for factor in factors:
        if true & factor.true or false & factor.false:
            nested += [Term(false=bit) for bit in singles(true & factor.true)]
            nested += [Term(true=bit) for bit in singles(false & factor.false)]
        true |= factor.true
        false |= factor.false
        groups += factor.groups
        nested += factor.nested
    return Term(true, false, tuple(groups), tuple(nested))


def either(options: Iterable[Term]) -> Term:
    """The disjunction, as a single term."""
    return negation(product(map(negation, options)))


def substituted(term: Term, replacements: Sequence[Term]) -> Term:
    """The term with ``replacements[i]`` standing wherever component ``i`` stood."""

    def all_of(mask: int) -> Term:
        return product(replacements[i] for i in indices(mask))

    negated = [replacements[i] for i in indices(term.false)]
    negated += map(all_of, term.groups)
    negated += [substituted(inner, replacements) for inner in term.nested]
    return product([all_of(term.true), *map(negation, negated)])


def renumbered(term: Term, positions: Sequence[int]) -> Term:
    """The term with component ``i`` renamed to ``positions[i]``."""
    return Term(
        scatter(term.true, positions),
        scatter(term.false, positions),
        tuple(scatter(group, positions) for group in term.groups),
        tuple(renumbered(inner, positions) for inner in term.nested),
    )


def with_names_negated(term: Term) -> Term:
    """The term that holds in a state exactly if this one holds in the opposite state."""
    inner = (*map(Term, term.groups), *term.nested)
    return Term(term.false, term.true, (), tuple(map(with_names_negated, inner)))


def narrowest_kind(terms: Iterable[Term]) -> FormKind:
    """The first of svi, mvi and gsdp that allows all the terms."""
    kind: FormKind = "svi"
    for term in terms:
        if term.nested:
            return "gsdp"
        if term.groups:
            kind = "mvi"
    return kind


@dataclass(frozen=True)
class Form(NotebookView):
    """A list of terms that claims to be a disjoint form. A notebook shows them with overbars.

    Attributes
    ----------
    kind : {"svi", "mvi", "gsdp"}
        Whether a term may negate only single names, also products, or any nested term.
    names : tuple of str
        Bit ``i`` of a term is ``names[i]``.
    terms : sequence of Term

    Examples
    --------
    >>> import sdpverify as sv
    >>> form = sv.Form("svi", ("a", "b"), [sv.Term(0b01), sv.Term(0b10, false=0b01)])
    >>> len(form), sv.format_table(form).splitlines()
    (2, ['a', 'b ~a'])
    """

    kind: FormKind
    names: tuple[str, ...]
    terms: Sequence[Term]

    def __len__(self) -> int:
        return len(self.terms)

    def over(self, names: Sequence[str]) -> Form:
        """The same form numbered by ``names``, which is extended by any name that it lacks."""
        if self.names[: len(names)] == tuple(names):
            return self
        merged = tuple(dict.fromkeys((*names, *self.names)))
        position = {name: i for i, name in enumerate(merged)}
        positions = [position[name] for name in self.names]
        return Form(self.kind, merged, [renumbered(term, positions) for term in self.terms])
