"""Draws a system, or a witness on it, if it is a network or a tree. ``export_svg`` is public."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.errors import InputError, TooLarge, suggestion
from sdpverify.model.system import GateDag, Graph, System
from sdpverify.oracle.faults import Fault

from .network_drawing import network_drawing
from .svg import Drawing
from .tree_drawing import tree_drawing

_ROOM_ON_A_PAGE = 1000 + 1000j
"""A tree's most width and height. Printed on A4, its names are then still about 6 points high."""
_ROOM_IN_A_FILE = 30_000 + 8000j
"""Some programs cannot show a picture of over 32,767 pixels."""


def drawn(
    system: System,
    failed: Collection[str] | None = None,
    room: complex = _ROOM_ON_A_PAGE,
    most_parts: int = 1,
) -> Drawing | None:
    """None for a list of sets. With ``failed``, the drawing marks the state of every part."""
    structure = system.structure
    if isinstance(structure, GateDag):
        return tree_drawing(system, structure, failed, room, most_parts)
    return network_drawing(system, structure, failed) if isinstance(structure, Graph) else None


def witness_drawn(system: System, fault: Fault, on: System | None = None) -> Drawing | None:
    """The witness on the system, or ``on`` its other side.

    None also for a malformed term, whose witness is no state that shows a fault.
    """
    if fault.kind == "malformed":
        return None
    true = set(fault.witness)
    return drawn(on or system, true if system.sense == "cuts" else set(system.names) - true)


def export_svg(system: SystemLike, failed: Iterable[str] | None = None) -> str:
    """The drawing of a network or a tree, as the text of an SVG file.

    Of a very large tree it has the top, and its ``desc`` says so. A network that is too large
    raises TooLarge.

    Parameters
    ----------
    system : System, corpus name or file
    failed : iterable of str, optional
        The components to mark as failed. In a tree, so are the gates that they make fail.

    Examples
    --------
    >>> import sdpverify as sv
    >>> tree = sv.from_gates({"no flow": ("and", ["pump", "spare"])}, "no flow")
    >>> sv.export_svg(tree, failed=["pump"]).count('class="down"')
    1
    """
    return svg_file(file_drawing(load_system(system), failed))


def file_drawing(system: System, failed: Iterable[str] | None) -> Drawing:
    marked = (
        None if failed is None else set(map(str, [failed] if isinstance(failed, str) else failed))
    )
    for name in sorted((marked or set()).difference(system.names)):
        hint = suggestion(name, system.names)
        raise InputError(f"{name!r} is not a component of {system.name}{hint}")
    drawing = drawn(system, marked, _ROOM_IN_A_FILE)
    if drawing is None:
        raise InputError(f"{system.name} is a list of sets; only a network or a tree has a drawing")
    if not drawing.shapes:
        raise TooLarge(drawing.caption)
    return drawing


def svg_file(drawing: Drawing) -> str:
    svg = drawing.svg(xmlns="http://www.w3.org/2000/svg")
    # Character references keep it right on a terminal of any encoding.
    return str(svg).encode("ascii", "xmlcharrefreplace").decode() + "\n"
