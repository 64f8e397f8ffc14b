"""Times the whole ``reliability`` command on dense networks, beside graphillion's computation."""

from __future__ import annotations

import json
import math
import random
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import networkx

import sdpverify
from sdpverify.jobs.child import Stopped

from . import peers
from .timing import SDPVERIFY, Measured, Row, answered, of_call, of_command, typical

_PEER_SECONDS = 15
_MOST_MB = 500


def _graphs() -> dict[str, Any]:
    path = networkx.path_graph(7)
    return {
        **{f"grid {n}×{n}": networkx.grid_2d_graph(n, n) for n in (9, 10, 11)},
        **{f"complete, {n} nodes": networkx.complete_graph(n) for n in (12, 13, 14)},
        "triangular lattice": networkx.triangular_lattice_graph(8, 16),
        "hexagonal lattice": networkx.hexagonal_lattice_graph(8, 8),
        "king's graph 7×7": networkx.strong_product(path, path),
        "cubic lattice 3×3×6": networkx.grid_graph([3, 3, 6]),
    }


def _timed(links: list[tuple[int, int]], terminals: list[int]) -> Measured:
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch, "network.edges")).write_text(
            "".join(f"n{u} n{v}\n" for u, v in links)
        )
        words = ["reliability", str(file), "-p", "0.9", "--json", "--terminals"]
        run = typical(partial(of_command, [*SDPVERIFY, *words, *(f"n{i}" for i in terminals)]))
    return run._replace(value=json.loads(run.value)["reliability"])


def _graphillion(links: list[tuple[int, int]], terminals: list[int]) -> peers.Timed | None:
    """Its best run, with the links in their natural order or one of its own. Not its start-up."""
    nodes = sorted({node for link in links for node in link})
    system, best = sdpverify.from_edges(links, terminals, nodes=nodes), None
    for traversal in ("bfs", "as-is", "greedy"):
        peer = partial(peers.graphillion_reliability, system, 0.9, traversal)
        with suppress(Stopped):
            found = of_call(peer, best[1] + 1 if best else _PEER_SECONDS).value
            best = min(best or found, found, key=lambda each: each[1])
    return best


def dense_networks() -> Iterator[Row]:
    """Ahead of graphillion wherever that needs over 1 s, also shuffled; 10×10 in under 500 MB."""
    for name, given in _graphs().items():
        graph = networkx.convert_node_labels_to_integers(given, ordering="sorted")
        links, last = sorted(graph.edges), len(graph) - 1
        shuffled = random.Random(0).sample(links, len(links))
        choices = {"two": [0, last], "four": [0, last // 3, last // 2, last], "all": sorted(graph)}
        for which, terminals in choices.items():
            ours, mixed = _timed(links, terminals), _timed(shuffled, terminals)
            peer = _graphillion(links, terminals)
            value, seconds = peer or (ours.value, math.inf)
            slower, peak = max(ours.seconds, mixed.seconds), max(ours.peak_mb, mixed.peak_mb)
            is_right = ours.value == mixed.value and abs(ours.value - value) < 1e-11
            is_small = peak < _MOST_MB or name != "grid 10×10"
            yield Row(
                f"{name}, {which} terminals",
                f"{ours.seconds:.2f} s, shuffled {mixed.seconds:.2f} s",
                f"{seconds:.2f} s" if peer else f"not within {_PEER_SECONDS} s and its memory",
                f"{seconds / slower:.1f}× as fast" if peer else "",
                peak,
                is_right and is_small and (slower < seconds or seconds <= 1),
            )


def dense_measures() -> Iterator[Row]:
    """Importance and the polynomial of a dense network, each within 10× of its reliability."""
    for system in ("grid-10x10", "complete-13"):
        plain = answered("reliability", system)
        for flag in ("--importance", "--polynomial"):
            answer, seconds, peak = answered("reliability", system, flag)
            ratio = seconds / plain.seconds
            met = answer["verdict"] == "correct" and ratio <= 10
            beside = f"without: {plain.seconds:.1f} s"
            yield Row(f"{system} {flag}", f"{seconds:.1f} s", beside, f"{ratio:.1f}×", peak, met)
