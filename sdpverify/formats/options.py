"""``ReadOptions``: the options with which a user says how a system's file is to be read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sdpverify.model.networks import Failing
from sdpverify.model.probability import Number

from .files import FilePath

NameStyle = Literal["letters", "words"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What to assume in reading a system, beyond what its file says.

    Each field but ``needs_probabilities`` is the command-line option of the same name.

    Attributes
    ----------
    kind : {"paths", "cuts", "edges", "dimacs", "dft", "gml", "graphml", "xml", "json"}, optional
        What the file holds (``--as``). By default its suffix says.
    names : {"words", "letters"}, optional
        Whether ``abc`` is one name or three.
    terminals : sequence of str or "all", optional
        The nodes of a graph to be joined, the source first.
    sources, sinks : sequence of str, optional
        In place of terminals: the system works if some source reaches some sink.
    failing : {"links", "nodes", "both"}, optional
        The parts of a graph that can fail.
    perfect_terminals : bool
        Whether terminals never fail, though other nodes do.
    directed, undirected : bool
        Whether every link is one-way, or two-way, whatever the file says.
    p_attribute, q_attribute : str, optional
        The attribute of a graph that holds the probability of working, or of failing.
    top : str, optional
        The top gate, where there are several.
    mission_time : number, optional
        The time for failure rates, as in ``100`` or ``"2y"``. In Open-PSA it is 8760 by default.
    strict : bool
        Whether a warning raises `InputError`.
    with_files : sequence of paths
        Further files of an Open-PSA model (``--with``).
    column, sheet : str, optional
        The column that holds the sets, and the sheet of a workbook.
    needs_probabilities : bool
        If false, probabilities that the file lacks raise no warning.
    literal : bool
        Whether to detect nothing: every line but a comment is data, and every word a name.
    dialect : {"mef", "scram"}, optional
        Whether Open-PSA's units and histograms mean what its specification says, or what SCRAM
        takes them for. By default it is the first, with a warning wherever the two differ.

    Examples
    --------
    >>> from sdpverify import ReadOptions, load_system
    >>> network = load_system("polska", ReadOptions(terminals="all", failing="both"))
    >>> len(network.names)  # 18 links and 12 nodes
    30
    """

    kind: str | None = None
    names: NameStyle | None = None
    terminals: Sequence[str] | Literal["all"] | None = None
    failing: Failing | None = None
    perfect_terminals: bool = False
    directed: bool = False
    p_attribute: str | None = None
    q_attribute: str | None = None
    top: str | None = None
    mission_time: Number | None = None
    strict: bool = False
    with_files: Sequence[FilePath] = ()
    column: str | None = None
    sheet: str | None = None
    undirected: bool = False
    needs_probabilities: bool = True
    literal: bool = False
    dialect: Literal["mef", "scram"] | None = None
    sources: Sequence[str] | None = None
    sinks: Sequence[str] | None = None
