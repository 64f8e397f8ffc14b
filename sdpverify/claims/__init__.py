"""The ``claims`` command: recomputes the numbers that the five source papers state.

There is a module of claims for each paper, and a second for a long section of two of them.
``claim`` defines one, with the tools to measure it, and ``checking`` runs them all.
"""
