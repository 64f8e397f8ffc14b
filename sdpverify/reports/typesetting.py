"""Writes terms as HTML with overbars, and lists a system's sets or links for display."""

from __future__ import annotations

from collections.abc import Sequence

from markupsafe import escape

from sdpverify.formats.terms.writing import Style
from sdpverify.model.system import GateDag, Link, SetFamily, System

_MOST_PARTS = 60


def overbar_style(names: Sequence[str], bar: str = '<span class="bar">{}</span>') -> Style:
    """Writes terms in HTML, with the names escaped. ``bar`` is the pattern of a negation."""
    typeset = [f"<var>{escape(name)}</var>" for name in names]
    and_sign = " &middot; " if any(" " in name for name in names) else " "
    one = "&#8868;" if "1" in names else "1"
    return Style(typeset, [bar.format(name) for name in typeset], bar, and_sign, " &or; ", one)


def system_parts(system: System) -> tuple[list[str], int]:
    """The first sets or links as text, and how many more there are."""
    structure = system.structure
    if isinstance(structure, SetFamily):
        total = len(structure.sets)
        shown = [" ".join(system.names_of(members)) for members in structure.sets[:_MOST_PARTS]]
    elif isinstance(structure, GateDag):
        return [], 0  # Some of a tree can always be drawn.
    else:
        total = len(structure.links)
        links = structure.links[:_MOST_PARTS]
        shown = [_link_text(link, structure.nodes, system.names) for link in links]
    return shown, total - len(shown)


def _link_text(link: Link, nodes: Sequence[str], names: Sequence[str]) -> str:
    ends = f"{nodes[link.tail]} {'→' if link.directed else '–'} {nodes[link.head]}"
    return ends if link.component is None else f"{names[link.component]}: {ends}"
