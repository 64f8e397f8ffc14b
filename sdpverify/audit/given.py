"""Fetches the input of an audit: a file, a table of the corpus, lines of text, or terms."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sdpverify.errors import InputError, excerpt
from sdpverify.formats.files import FilePath, located
from sdpverify.formats.formulas.printed import PrintedFormula
from sdpverify.formats.formulas.table_or_formula import as_table, parse_printed
from sdpverify.formats.options import NameStyle
from sdpverify.formats.terms.entries import Entry, Table
from sdpverify.formats.terms.writing import term_strings
from sdpverify.formats.text.source import Source, is_source, read_source
from sdpverify.model.system import System
from sdpverify.model.terms import Form

from .published import published_tables

TableLike = FilePath | Table | Form | Sequence[str]

_TERMS_SHOWN = 3


@dataclass(frozen=True)
class Given:
    """The input, fetched but not yet parsed, so that the parsing can run under limits."""

    content: Source | Table
    notation: str | None = None
    names: NameStyle | None = None
    joined_bars: bool = False
    column: str | None = None
    literal: bool = False

    @property
    def file(self) -> str:
        return self.content.label if isinstance(self.content, Source) else ""

    def parsed(self, system: System) -> Table | PrintedFormula:
        if isinstance(self.content, Table):
            return self.content
        with located(self.content.file or None):
            printed = parse_printed(
                self.content.text,
                system,
                notation=self.notation,
                names=self.names,
                joined_bars=self.joined_bars,
                column=self.column,
                literal=self.literal,
            )
        notices = (*self.content.notices, *printed.notices)
        warnings = (*map(str, self.content.warnings), *printed.warnings)
        return replace(printed, notices=notices, warnings=warnings)

    def table(self, system: System) -> Table:
        """The terms, for a command that has no use for any other formula."""
        printed = self.parsed(system)
        table = printed if isinstance(printed, Table) else as_table(printed, system)
        if table is None:
            cause = "it is a formula that is no sum of terms; audit can check it"
            raise InputError(cause, self.file or None)
        return table

    def read_as(self, printed: Table | PrintedFormula) -> str:
        """How the input was read, in one line."""
        summary = printed.reading
        if isinstance(printed, Table):
            form = printed.form
            first = map(excerpt, term_strings(replace(form, terms=form.terms[:_TERMS_SHOWN])))
            shown = ", ".join([*first, "..."] if len(form) > _TERMS_SHOWN else first)
            noun = "term" if len(form) == 1 else "terms"
            summary = f"{len(form)} {form.kind} {noun} ({shown}); {summary}"
        return "; ".join([f"{self.file or 'the table'}: {summary}", *printed.notices])

    def with_file_name(self, warnings: Sequence[str]) -> tuple[str, ...]:
        return tuple(f"{self.file}: {warning}" if self.file else warning for warning in warnings)


def fetched(table: TableLike, system: System, sheet: str | None = None) -> Source | Table:
    if isinstance(table, Table | Form):
        form = (table.form if isinstance(table, Table) else table).over(system.names)
        if isinstance(table, Table) and form is table.form:
            return table
        places = table.entries if isinstance(table, Table) else []
        entries = [Entry(places[i].line if places else i + 1, t) for i, t in enumerate(form.terms)]
        return Table(form, tuple(entries), "a form")
    if not isinstance(table, str | os.PathLike):
        if not all(isinstance(line, str) for line in table):
            raise InputError("a table is a file, a list of lines, a Table or a Form")
        return Source("", "\n".join(table))
    name = os.fspath(table)
    if is_source(name) or name not in published_tables():
        return read_source(name, sheet)
    return read_source(published_tables()[name])._replace(file=name)
