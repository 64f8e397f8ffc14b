"""Loads and calls a target: the algorithm, function or program that is being tested.

No other package runs a user's code. ``specs`` describes a target as plain data, which can pass
through the oracle's process without being loaded there. ``process`` gives each target a child
process of its own, and ``host`` is what runs in it. ``calls`` makes one call and turns the result
into plain ``values``; ``programs`` does that for an external program. ``snapshots`` carries a
Python object to the child, and ``tracing`` notes which files it loads there.

``variants`` gives a target settings of its own, and ``parts`` fits a user's order or negation into
an algorithm.
"""

from .programs import Command

__all__ = ["Command"]
