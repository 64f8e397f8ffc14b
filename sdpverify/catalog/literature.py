"""The published name and citation of each algorithm, and whether we read its original paper."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from .lookup import corpus_folder

Provenance = Literal["", "second-hand", "recalled"]
"""Empty unless the code follows a description other than the original paper's."""


class Publication(NamedTuple):
    """``citation`` is a key of ``references.bib``, or empty if we could not confirm the details."""

    title: str
    citation: str = ""
    provenance: Provenance = ""


PUBLISHED = {
    "abraham": Publication("Abraham", "abraham1979"),
    "balan-traldi": Publication("Balan-Traldi", "balan2003"),
    "beichelt-spross": Publication("Beichelt-Spross", "beichelt1989", "second-hand"),
    "bt03": Publication("BT-03", "balan2003thesis"),
    "carel-like": Publication("CAREL-like", "soh1991", "recalled"),
    "dotson-gobien": Publication("Dotson-Gobien", "", "second-hand"),
    "kdh": Publication("KDH-88", "heidtmann1989"),
    "locks": Publication("Locks", "locks1987", "second-hand"),
    "satyanarayana-chang": Publication("Satyanarayana-Chang", "", "recalled"),
    "singh": Publication("Singh", "singh1993", "second-hand"),
    "soda": Publication("SODA", "chatelet1999"),
    "stop": Publication("STOP"),
    "traldi-cyclic": Publication("Traldi", "traldi2005"),
    "wilson": Publication("Wilson", "wilson1990", "second-hand"),
    "xing": Publication("Xing", "", "second-hand"),
}
"""By entry-point name. An order or a negation is named after the algorithm that it comes from."""


def provenance_of(*names: str | None) -> Provenance:
    """The least certain provenance among the names of an algorithm, its order and its negation."""
    found = {PUBLISHED[name].provenance for name in names if name in PUBLISHED}
    return "recalled" if "recalled" in found else "second-hand" if "second-hand" in found else ""


def bibtex_entries() -> dict[str, str]:
    """Each entry of the corpus's bibliography, by its key."""
    text = (corpus_folder() / "references.bib").read_text("ascii")
    return {entry[1]: entry[0] for entry in re.finditer(r"(?ms)^@\w+\{(\w+),.*?^\}", text)}
