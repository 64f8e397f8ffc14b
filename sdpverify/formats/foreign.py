"""Recognises the files of other tools by their content, so that none is misread as a list of names.

A Galileo tree or a DIMACS graph goes to its reader. The others are refused with advice.
"""

from __future__ import annotations

import re

from sdpverify.errors import InputError

from .files import line_of

_AS_TREE = "export the tree as Open-PSA XML, or its cut sets as CSV"
_AS_GRAPH = "convert it to GraphML, or list its links as 'u v' a line"
_GALILEO = r'(?:.*\*/ *)?toplevel\s+(?:"[^"\n]+"|[^\s";]+)\s*;|"[^"\n]+"\s+(?:lambda|prob) *='
_DIMACS_GRAPH = r"p[ \t]+(?:edges?|col|tw|sp|max)[ \t]+\d+[ \t]+\d+\s*$"
_OWN_READERS = (
    ("dft", _GALILEO, (None, "cuts")),
    ("dimacs", _DIMACS_GRAPH, (None, "edges")),
    ("xml", r"\A\s*<", (None,)),
)
"""Each kind, its mark, and the suffixes or values of ``--as`` that the mark makes more exact."""
_FORMATS = (
    (
        "a MAR-D file of SAPHIRE",
        r"\^EOS\b|[\w-]+ *, *[\w-]+ *(?:, *\w* *)?= *$|\*\s*Saphire\b",
        _AS_TREE,
    ),
    (
        "a DOT file of Graphviz",
        r'(?:strict\s+)?(?:di)?graph(?:\s+(?:\w+|"[^"\n]*"))?\s*\{',
        _AS_GRAPH,
    ),
    (
        "an SNDlib network",
        r"\?SNDlib|(?:NODES|LINKS) \( *$|<network\s[^>]*sndlib",
        _AS_GRAPH,
    ),
    ("an EPANET network", r"\[(?:JUNCTIONS|PIPES|RESERVOIRS)\]\s*(?:;.*)?$", _AS_GRAPH),
    ("a MATPOWER case", r"function\s+mpc\s*=|mpc\.(?:bus|branch|version|baseMVA)\s*=", _AS_GRAPH),
    ("a Pajek network", r"\*vertices\s+\d", _AS_GRAPH),
    ("a Matrix Market file", r"%%MatrixMarket", _AS_GRAPH),
    ("a DIMACS formula", r"p (?:cnf|dnf) +\d+ +\d+ *$", "list its sets alone"),
    ("a Galileo fault tree", _GALILEO, "give it as the system, with --as dft"),
    ("a DIMACS graph", _DIMACS_GRAPH, "give it as the system, with --as dimacs"),
)


def kind_by_content(text: str, kind: str | None, literal: bool) -> str | None:
    """The reader for a system's file, whose suffix or ``--as`` says ``kind``."""
    for own, mark, wider in _OWN_READERS:
        may_be = kind in wider and not (literal and kind)
        if kind == own != "xml" or (
            may_be and re.search(rf"^[ \t]*+(?:{mark})", text, re.I | re.M)
        ):
            return own
    if not literal:
        refuse_foreign(text)
    return kind


def refuse_foreign(text: str) -> None:
    for name, mark, advice in _FORMATS:
        if found := re.search(rf"^[ \t]*+(?:{mark})", text, re.I | re.M):
            cause = f"it is {name}, which sdpverify does not read here; {advice}"
            raise InputError(cause, line=line_of(text, found.start()))
